#include "core/analysis/transition.h"

#include <optional>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "core/analysis/crossings.h"
#include "core/analysis/density_crossings.h"
#include "core/analysis/peaks.h"
#include "core/analysis/scaling_fit.h"

namespace permea {
namespace {

struct PeakedField {
  std::string name;
  Observable observable;
  bool is_conjugate_variance;
};

std::vector<PeakedField> PeakedFields(const Scan& scan) {
  const Model& model = scan.model();
  const bool heated = scan.path().kind == Path::Kind::kTemperature;
  std::vector<PeakedField> fields;
  const auto add = [&](Field field, bool is_conjugate_variance = false) {
    fields.push_back({DescribeField(model.quantities(), field).name, ObservableOf(field),
                      is_conjugate_variance});
  };
  for (Slot q : model.Reported()) add(CovarianceField(q, q), !heated && q == scan.path().slot);
  if (CountsInterface(model)) add(Field::kGamma);
  if (model.Reported().size() > 1) add(Field::kLargestEigenvalue);
  if (heated) fields.push_back({"specific_heat", scan.ConjugateVariance(), true});
  return fields;
}

// The functions that object return why a critical weight must not be quoted, or an empty string if
// it may be. A feature is a "peak" or a "crossing".

std::string ObjectionToEstimate(const FitEstimate& estimate, const Scan& scan,
                                absl::string_view feature) {
  const double low = scan.weights().front();
  const double high = scan.weights().back();
  if (estimate.total_error() > (high - low) / 4) {
    return absl::StrCat(
        "the ", feature,
        "s are too noisy, or converge too slowly, to extrapolate; run longer, or use longer walks");
  }
  if (estimate.value < low || estimate.value > high) {
    return absl::StrCat("the ", feature, "s head for a weight ",
                        estimate.value < low ? "below" : "above", " this range; widen it");
  }
  return "";
}

std::string ObjectionTo(const Finding& finding, const Scan& scan,
                        const std::vector<Candidate>& candidates, absl::string_view feature) {
  if (!scan.Resolves(candidates)) return kFullScanReason;
  const int longest = scan.lengths().back();
  // A feature that the long walks do not show, though they could, is one of short walks only.
  const bool lost = finding.points.empty() || 2 * finding.points.back().length < longest;
  if (lost && !scan.HasGaps(longest)) {
    return absl::StrCat(
        "the longest walks show no ", feature,
        " in this range that stands out from the noise; try another range, or run longer");
  }
  if (finding.estimate.has_value()) return ObjectionToEstimate(*finding.estimate, scan, feature);
  if (!lost) return finding.reason;
  return absl::StrCat("no ", feature,
                      " was found, and the data are not reliable over all of this range; run "
                      "longer, with the focus on it");
}

std::string ObjectionToCrossings(const Finding& weight, const Scan& scan, const OrderParameter& q,
                                 bool first_order) {
  if (q.IsExtensive()) {
    return absl::StrCat("<", q.name,
                        "> grows as n in every phase, so its local exponent marks no transition; "
                        "use the size of a polymer that has the option size, or the peaks");
  }
  // The exponent of a size passes from that of one phase to that of the other at either order.
  if (first_order && !q.is_size) return kFirstOrderReason;
  if (PairedLengths(scan).size() < kFewestFittedLengths) {
    return "a fit of crossings needs at least five lengths n from 32 up, each with n/2, n/4 and "
           "n/8; use longer walks, or more lengths";
  }
  return ObjectionTo(weight, scan, CandidateCrossings(scan, q), "crossing");
}

std::string ObjectionToScaling(const Finding& weight, const Scan& scan) {
  if (weight.estimate && ObjectionToEstimate(*weight.estimate, scan, "").empty() &&
      scan.Resolves(CandidateScaling(scan)))
    return "";
  return "no weight was found at which <m> is a power of n; that takes seven lengths from 16 up, "
         "all reliable on both sides of it, so run longer, use longer walks, or try another range";
}

constexpr char kContinuousReason[] =
    "the transition is continuous, and this method is for first-order ones";

// Returns the widths of the longest walks at one weight.
Series WidthsAt(const Scan& scan, const Resampled& weight) {
  Series widths;
  for (int length : scan.lengths()) {
    if (const std::optional<Resampled> width = scan.WidthAt(length, weight))
      widths.push_back({length, *width, weight});
  }
  return widths;
}

class TransitionFinder {
 public:
  TransitionFinder(const Scan& scan, const OrderParameter& q) : scan_(scan), q_(q) {}

  Transition Find() && {
    const Crossings crossings = MeasureCrossings(scan_, q_);
    Markers markers = {.density_crossings = MeasureDensityCrossings(scan_),
                       .crossings_have_gap = !q_.is_size};
    if (!q_.IsExtensive()) markers.crossings = crossings.weights;
    std::vector<std::pair<PeakedField, PeakFits>> peaks;
    for (const PeakedField& field : PeakedFields(scan_)) {
      peaks.emplace_back(field, FitPeaks(scan_, field.observable));
      if (field.is_conjugate_variance) markers.peaks = peaks.back().second.positions;
    }
    const CriticalFits scaling = scan_.model().pivoted() ? FitScaling(scan_) : CriticalFits();
    if (scaling.weight.found()) markers.at_estimate = WidthsAt(scan_, scaling.weight.result);
    found_.order = JudgeOrder(markers, scan_.path(), scan_.lengths().back());
    found_.density_crossings = markers.density_crossings;

    const CriticalFits crossed = FitCrossings(scan_, q_, crossings);
    Add("crossings", crossed.weight,
        ObjectionToCrossings(crossed.weight.finding, scan_, q_, found_.clearly_first_order()));
    AddExponent(q_.exponent_name, crossed.exponent, found_.exponents);
    std::vector<int> continuous = {0};
    if (scan_.model().pivoted()) {
      continuous.push_back(
          Add("scaling_fit", scaling.weight, ObjectionToScaling(scaling.weight.finding, scan_)));
      AddExponent("phi_m", scaling.exponent, found_.exponents);
    }
    std::vector<int> of_peaks;
    for (const auto& [field, fits] : peaks) {
      of_peaks.push_back(Add("peaks_" + field.name, fits.position,
                             ObjectionTo(fits.position.finding, scan_,
                                         CandidatePeaks(scan_, field.observable), "peak")));
      AddExponent("height_exponent", fits.height, found_.peak_heights);
    }
    const int density = AddDensityCrossings(markers);
    const int either = AddEitherOrder(MostPrecise(continuous), density);
    Choose(continuous, of_peaks, density, either);
    return std::move(found_);
  }

 private:
  // Returns the index of the new critical weight.
  int Add(const std::string& method, Fitted weight, const std::string& objection) {
    weight.finding.Name(scan_.path().Name(scan_.model()) + "_c", method);
    if (!objection.empty()) weight.finding.Withhold(objection);
    if (std::optional<FitEstimate>& estimate = weight.finding.estimate) {
      estimate->systematic_error =
          std::hypot(estimate->systematic_error, found_.order.crossover_error);
    }
    found_.weights.push_back(std::move(weight));
    return static_cast<int>(found_.weights.size()) - 1;
  }

  // An exponent stands or falls with the critical weight that was added last.
  void AddExponent(const std::string& quantity, Fitted exponent, std::vector<Finding>& list) const {
    const Fitted& weight = found_.weights.back();
    exponent.finding.Name(quantity, weight.finding.method);
    if (!weight.found()) exponent.finding.Withhold(weight.finding.reason);
    list.push_back(std::move(exponent.finding));
  }

  int AddDensityCrossings(const Markers& markers) {
    const Fitted weight = FitDensityCrossings(markers.density_crossings, markers.peaks);
    return Add(
        "density_crossings", weight,
        found_.order.verdict == Order::Verdict::kContinuous
            ? kContinuousReason
            : ObjectionTo(weight.finding, scan_, CandidateDensityCrossings(scan_), "crossing"));
  }

  int AddEitherOrder(std::optional<int> continuous, int density) {
    const Fitted& first = found_.weights[density];
    Fitted either;
    std::string objection = "the order is decided, so no interval need cover both";
    if (InDoubt()) {
      objection =
          "the order is in doubt, and the crossings do not give a number for both readings; use "
          "longer walks, or run longer";
      if (continuous.has_value() && first.found()) {
        either = EitherOrder(found_.weights[*continuous], first, found_.order);
        objection = ObjectionToEstimate(*either.finding.estimate, scan_, "crossing");
      }
    }
    return Add("either_order", either, objection);
  }

  bool InDoubt() const {
    return found_.order.verdict != Order::Verdict::kContinuous && !found_.clearly_first_order();
  }

  std::optional<int> MostPrecise(const std::vector<int>& methods) const {
    std::optional<int> best;
    const auto error = [&](int i) { return found_.weights[i].finding.estimate->total_error(); };
    for (int i : methods) {
      if (found_.weights[i].found() && (!best || error(i) < error(*best))) best = i;
    }
    return best;
  }

  // The peaks, and the crossings of a size, hold at either order.
  void Choose(const std::vector<int>& continuous, const std::vector<int>& peaks, int density,
              int either) {
    std::vector<int> favoured = continuous;
    if (InDoubt() && !q_.is_size) favoured = {either};
    if (found_.clearly_first_order()) favoured = {density, 0};
    std::optional<int> best = MostPrecise(favoured);
    if (found_.order.verdict == Order::Verdict::kFirst && !best) best = MostPrecise({density});
    if (!best) best = MostPrecise(peaks);

    const bool crossed = found_.weights.front().found();
    found_.preferred =
        best.value_or(crossed || found_.clearly_first_order() ? favoured.front() : 0);
    if (!best && found_.order.verdict == Order::Verdict::kContinuous) {
      found_.order = {.evidence = "No method has located a transition."};
      found_.weights[density].finding.reason = found_.weights[either].finding.reason =
          found_.weights.front().finding.reason;
    }
  }

  const Scan& scan_;
  const OrderParameter& q_;
  Transition found_;
};

}  // namespace

std::vector<Candidate> TransitionCandidates(const Scan& scan, const OrderParameter& q) {
  std::vector<Candidate> candidates = CandidateCrossings(scan, q);
  const auto add = [&](const std::vector<Candidate>& more) {
    absl::c_copy(more, std::back_inserter(candidates));
  };
  for (int length : scan.lengths()) candidates.push_back(scan.SteepestRise(length));
  add(CandidateDensityCrossings(scan));
  if (scan.model().pivoted()) add(CandidateScaling(scan));
  for (const PeakedField& field : PeakedFields(scan)) add(CandidatePeaks(scan, field.observable));
  return candidates;
}

Transition FindTransition(const Scan& scan, const OrderParameter& q) {
  return TransitionFinder(scan, q).Find();
}

}  // namespace permea
