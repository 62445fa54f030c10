#include "core/analysis/critical.h"

#include <algorithm>
#include <set>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "core/analysis/crossings.h"
#include "core/analysis/exponents.h"
#include "core/analysis/ladder.h"
#include "core/analysis/peaks.h"
#include "core/analysis/scan.h"

namespace permea {
namespace {

absl::StatusOr<std::vector<int>> LengthsFor(const Slice& slice, const CriticalOptions& options) {
  if (options.lengths.empty()) {
    std::vector<int> ladder = ChooseLadder(slice.lengths);
    if (!ladder.empty()) return ladder;
    return absl::NotFoundError(
        "the analysis needs even lengths from 4 up, and there are none; use longer walks");
  }
  const std::set<int> lengths(options.lengths.begin(), options.lengths.end());
  for (int length : lengths) {
    if (absl::c_binary_search(slice.lengths, length)) continue;
    return absl::NotFoundError(absl::StrCat("there are no data at length ", length,
                                            "; leave the lengths out, or run a job that keeps it"));
  }
  return std::vector<int>(lengths.begin(), lengths.end());
}

Quantity DefaultOrderParameter(const Slice& slice) {
  const bool has_m = absl::c_linear_search(slice.reported, Quantity::kInterface);
  return slice.along == Quantity::kBelow && has_m ? Quantity::kInterface : slice.along;
}

std::vector<Field> PeakedFields(const std::vector<Quantity>& reported) {
  std::vector<Field> fields;
  fields.reserve(reported.size() + 2);
  for (Quantity q : reported) fields.push_back(CovarianceField(q, q));
  if (absl::c_linear_search(reported, Quantity::kInterface)) fields.push_back(Field::kGamma);
  if (reported.size() > 1) fields.push_back(Field::kLargestEigenvalue);
  return fields;
}

absl::Status Resolve(Scan& scan, const std::vector<Field>& fields, Quantity order_parameter,
                     const StopFlag& stop) {
  while (true) {
    std::vector<Sighting> sightings = scan.SteepestRises();
    absl::c_copy(SightCrossings(scan, order_parameter), std::back_inserter(sightings));
    for (Field field : fields) absl::c_copy(SightPeaks(scan, field), std::back_inserter(sightings));
    const absl::StatusOr<bool> refined = scan.Refine(sightings, stop);
    if (!refined.ok() || !*refined) return refined.status();
  }
}

// Why a critical weight from a "peak" or a "crossing" must not be quoted; empty if it may be.
std::string ObjectionTo(const Finding& finding, const Scan& scan, absl::string_view feature) {
  const int longest = scan.lengths().back();
  const bool gaps = scan.HasGaps(longest);
  // A feature that the long walks do not show, though they could, is one of short walks only.
  const bool lost = finding.points.empty() || 2 * finding.points.back().length < longest;
  if (lost && !gaps) {
    return absl::StrCat("the longest walks show no ", feature,
                        " in this range that stands out from the noise; try another range, or run "
                        "longer");
  }
  if (!finding.estimate.has_value()) {
    if (!lost) return finding.reason;
    return absl::StrCat("no ", feature,
                        " was found, and the data are not reliable over all of this range; run "
                        "longer, with the focus on it");
  }
  const double low = scan.weights().front();
  const double high = scan.weights().back();
  const FitEstimate& estimate = *finding.estimate;
  if (estimate.total_error() > (high - low) / 4) {
    return absl::StrCat("the ", feature,
                        "s are too noisy, or converge too slowly, to extrapolate; run longer, or "
                        "use longer walks");
  }
  if (estimate.value < low || estimate.value > high) {
    return absl::StrCat("the ", feature, "s head for a weight ",
                        estimate.value < low ? "below" : "above", " this range; widen it");
  }
  return "";
}

// An exponent stands or falls with the critical weight that it belongs to.
void Vet(const Scan& scan, absl::string_view feature, Finding& weight, Finding& exponent) {
  const std::string objection = ObjectionTo(weight, scan, feature);
  if (objection.empty()) return;
  weight.Withhold(objection);
  exponent.Withhold(objection);
}

void Name(Finding& finding, absl::string_view quantity, absl::string_view method) {
  finding.quantity = std::string(quantity);
  finding.method = std::string(method);
}

std::string ExponentName(Quantity q) { return absl::StrCat("phi_", QuantityName(q)); }

// The crossings come first.
int PreferredOf(const std::vector<Fitted>& weights) {
  int preferred = 0;
  for (int i = 1; i < std::ssize(weights) && !weights[0].finding.estimate.has_value(); ++i) {
    const std::optional<FitEstimate>& best = weights[preferred].finding.estimate;
    const std::optional<FitEstimate>& other = weights[i].finding.estimate;
    if (other && (!best || other->total_error() < best->total_error())) preferred = i;
  }
  return preferred;
}

void AddFindings(const Scan& scan, const std::vector<Quantity>& reported,
                 CriticalAnalysis& analysis) {
  const std::string weight_name = absl::StrCat(WeightName(scan.along()), "_c");
  CrossingFits crossings = FitCrossings(scan, analysis.order_parameter);
  Name(crossings.weight.finding, weight_name, "crossings");
  Name(crossings.exponent.finding, ExponentName(analysis.order_parameter), "crossings");
  Vet(scan, "crossing", crossings.weight.finding, crossings.exponent.finding);

  std::vector<Fitted> weights = {crossings.weight};
  std::vector<Finding> heights;
  for (Field field : PeakedFields(reported)) {
    PeakFits peaks = FitPeaks(scan, field);
    const std::string method = absl::StrCat("peaks_", FieldName(field));
    Name(peaks.position.finding, weight_name, method);
    Name(peaks.height.finding, "height_exponent", method);
    Vet(scan, "peak", peaks.position.finding, peaks.height.finding);
    weights.push_back(peaks.position);
    heights.push_back(peaks.height.finding);
  }

  analysis.preferred = PreferredOf(weights);
  const Fitted& preferred = weights[analysis.preferred];
  for (const Fitted& weight : weights) analysis.findings.push_back(weight.finding);
  analysis.findings.push_back(crossings.exponent.finding);
  for (Quantity q : reported) {
    Finding finding = {.reason = "no critical weight was found to fit it at", .power_law = true};
    if (preferred.finding.estimate.has_value()) finding = CriticalExponent(scan, q, preferred);
    Name(finding, ExponentName(q), "power_law");
    analysis.findings.push_back(std::move(finding));
  }
  absl::c_move(heights, std::back_inserter(analysis.findings));
}

void AddProfiles(const Scan& scan, const std::vector<Quantity>& reported,
                 CriticalAnalysis& analysis) {
  const auto add = [&](absl::string_view name, int length, const Curve& curve) {
    Profile profile = {std::string(name), length};
    for (int node = 0; node < curve.size(); ++node) {
      if (!curve.reliable[node]) continue;
      const Resampled& value = curve.values[node];
      profile.points.push_back({curve.weights[node], value.value(), value.error()});
    }
    if (!profile.points.empty()) analysis.profiles.push_back(std::move(profile));
  };
  for (Quantity q : reported) add(ExponentName(q), 0, FittedExponent(scan, q));
  for (int length : ThinLadder(HalvableLengths(scan))) {
    add(absl::StrCat("local_", ExponentName(analysis.order_parameter)), length,
        LocalExponent(scan, analysis.order_parameter, length));
  }
  std::vector<Field> fields = PeakedFields(reported);
  fields.push_back(DensityField(analysis.order_parameter));
  for (Field field : fields) {
    for (int length : ThinLadder(scan.lengths())) {
      add(FieldName(field), length, scan.CurveOf(field, length));
    }
  }
}

}  // namespace

absl::Status CheckCriticalOptions(const CriticalOptions& options, Quantity along,
                                  const std::vector<Quantity>& reported) {
  const auto& [low, high] = options.range;
  for (double end : {low, high}) {
    if (absl::Status status = CheckWeight(along, end); !status.ok()) return status;
  }
  if (high - low <= 1e-6 * high) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the range of ", WeightName(along), " from ", FormatWeight(low), " to ", FormatWeight(high),
        " is empty or too narrow; give a low end below the high end"));
  }
  if (options.order_parameter && !absl::c_linear_search(reported, *options.order_parameter)) {
    return absl::InvalidArgumentError(
        absl::StrCat("the model does not count ", QuantityName(*options.order_parameter),
                     "; choose another order parameter, or leave it out"));
  }
  if (options.lengths.size() > kMostAnalysedLengths) {
    return absl::InvalidArgumentError(absl::StrCat("an analysis takes at most ",
                                                   kMostAnalysedLengths,
                                                   " lengths; give fewer, or leave them out"));
  }
  for (int length : options.lengths) {
    if (length < 1 || length % 2 != options.lengths.front() % 2) {
      return absl::InvalidArgumentError(
          "the lengths must be positive, and all even or all odd, since the two lie on different "
          "curves; give even lengths, or leave them out");
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<CriticalAnalysis> AnalyseCritical(const Slice& slice, const CriticalOptions& options,
                                                 const StopFlag& stop) {
  absl::Status status = CheckCriticalOptions(options, slice.along, slice.reported);
  if (!status.ok()) return status;
  const absl::StatusOr<std::vector<int>> lengths = LengthsFor(slice, options);
  if (!lengths.ok()) return lengths.status();
  absl::StatusOr<Scan> scan = Scan::Create(slice, *lengths, options.range, stop);
  if (!scan.ok()) return scan.status();

  CriticalAnalysis analysis = {
      .lengths = *lengths,
      .order_parameter = options.order_parameter.value_or(DefaultOrderParameter(slice))};
  status = Resolve(*scan, PeakedFields(slice.reported), analysis.order_parameter, stop);
  if (!status.ok()) return status;
  AddFindings(*scan, slice.reported, analysis);
  AddProfiles(*scan, slice.reported, analysis);
  return analysis;
}

absl::StatusOr<std::vector<CriticalAnalysis>> TraceBoundary(
    const std::vector<double>& values, const std::function<absl::StatusOr<Slice>(double)>& slice_at,
    const CriticalOptions& options, const StopFlag& stop) {
  std::vector<CriticalAnalysis> boundary;
  for (double value : values) {
    const absl::StatusOr<Slice> slice = slice_at(value);
    if (!slice.ok()) return slice.status();
    absl::StatusOr<CriticalAnalysis> analysis = AnalyseCritical(*slice, options, stop);
    if (!analysis.ok()) return analysis.status();
    boundary.push_back(*std::move(analysis));
  }
  return boundary;
}

}  // namespace permea
