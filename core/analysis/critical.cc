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
#include "core/analysis/scaling_fit.h"
#include "core/analysis/scan.h"
#include "core/base/status_macros.h"

namespace permea {
namespace {

bool CountsInterface(const Model& model) {
  return absl::c_linear_search(ReportedFields(model), Field::kGamma);
}

// Contacts and turns grow as n in every phase, so their local exponents say nothing.
bool IsExtensive(Field density) {
  return density == Field::kDensityC || density == Field::kDensityT;
}

OrderParameter DefaultOrderParameter(const Slice& slice) {
  const Model& model = slice.model;
  if (IsExtensive(DensityField(slice.along)) && model.sized()) {
    return OrderParameter::Size(model, Field::kR2);
  }
  const bool along_b = &model.quantity(slice.along) == &kVerticesBelow;
  return OrderParameter::Density(
      model, along_b && CountsInterface(model) ? Slot::kInterface : slice.along);
}

// Lists the fields that are fitted by a power of n. A size is among them if there is one.
std::vector<OrderParameter> PowerLaws(const Model& model, const OrderParameter& chosen) {
  std::vector<OrderParameter> laws;
  for (Slot q : model.Reported()) {
    if (!IsExtensive(DensityField(q))) laws.push_back(OrderParameter::Density(model, q));
  }
  if (model.sized())
    laws.push_back(chosen.is_size ? chosen : OrderParameter::Size(model, Field::kR2));
  return laws;
}

std::vector<Field> PeakedFields(const Model& model) {
  std::vector<Field> fields;
  for (Slot q : model.Reported()) fields.push_back(CovarianceField(q, q));
  if (CountsInterface(model)) fields.push_back(Field::kGamma);
  if (model.Reported().size() > 1) fields.push_back(Field::kLargestEigenvalue);
  return fields;
}

absl::Status Resolve(Scan& scan, const std::vector<Field>& fields,
                     const OrderParameter& order_parameter, const StopFlag& stop) {
  while (true) {
    std::vector<Candidate> candidates = scan.SteepestRises();
    absl::c_copy(CandidateCrossings(scan, order_parameter), std::back_inserter(candidates));
    if (scan.model().pivoted())
      absl::c_copy(CandidateScaling(scan), std::back_inserter(candidates));
    for (Field field : fields)
      absl::c_copy(CandidatePeaks(scan, field), std::back_inserter(candidates));
    const absl::StatusOr<bool> refined = scan.Refine(candidates, stop);
    if (!refined.ok() || !*refined) return refined.status();
  }
}

// Returns why a critical weight from a "peak" or a "crossing" must not be quoted, or an empty
// string if it may be.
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
void WithholdBoth(const std::string& objection, Fitted& weight, Fitted& exponent) {
  if (objection.empty()) return;
  weight.finding.Withhold(objection);
  exponent.finding.Withhold(objection);
}

// At a first-order transition the peak of var(q) / n grows as n, and at others as n^(2 phi - 1).
bool IsFirstOrder(const Finding& variance_height) {
  return variance_height.estimate.has_value() && variance_height.estimate->value > 0.7;
}

constexpr char kFirstOrderReason[] =
    "the peak of the variance grows about as fast as n, so the transition is first-order and has "
    "no such exponent; use the peaks";

std::string ObjectionToCrossings(const Finding& weight, const Scan& scan,
                                 const OrderParameter& order_parameter, bool first_order) {
  if (IsExtensive(order_parameter.field)) {
    return absl::StrCat("<", order_parameter.name,
                        "> grows as n in every phase, so its local exponent marks no transition; "
                        "use the size of a polymer that has the option size, or the peaks");
  }
  // The exponent of a size passes from that of one phase to that of the other at either order.
  if (first_order && !order_parameter.is_size) return kFirstOrderReason;
  if (PairedLengths(scan).size() < kFewestFittedLengths) {
    return "a fit of crossings needs at least five lengths n from 32 up, each with n/2, n/4 and "
           "n/8; use "
           "longer walks, or more lengths";
  }
  return ObjectionTo(weight, scan, "crossing");
}

std::string ObjectionToScaling(const Finding& weight, const Scan& scan) {
  const double low = scan.weights().front();
  const double high = scan.weights().back();
  const std::optional<FitEstimate>& estimate = weight.estimate;
  if (estimate && estimate->value > low && estimate->value < high &&
      estimate->total_error() < (high - low) / 4) {
    return "";
  }
  return "no weight was found at which <m> is a power of n; that takes seven lengths from 16 up, "
         "all "
         "reliable on both sides of it, so run longer, use longer walks, or try another range";
}

// Exponents lie between 0 and 1, so a wider interval says nothing.
void WithholdIfVague(Finding& exponent) {
  if (!exponent.estimate.has_value() || exponent.estimate->total_error() < 0.25) return;
  exponent.Withhold("the data leave the exponent open; run longer, or use longer walks");
}

void Name(Finding& finding, absl::string_view quantity, absl::string_view method) {
  finding.quantity = std::string(quantity);
  finding.method = std::string(method);
}

// Returns the index of the critical weight to quote: the most precise of the first `favoured`, or
// of all if those have no estimate.
int PreferredOf(const std::vector<Fitted>& weights, int favoured) {
  int preferred = 0;
  for (int i = 1; i < std::ssize(weights); ++i) {
    const std::optional<FitEstimate>& best = weights[preferred].finding.estimate;
    const std::optional<FitEstimate>& other = weights[i].finding.estimate;
    if (i == favoured && best) break;
    if (other && (!best || other->total_error() < best->total_error())) preferred = i;
  }
  return preferred;
}

void AddFindings(const Scan& scan, CriticalAnalysis& analysis) {
  const std::string weight_name = absl::StrCat(scan.model().quantity(scan.along()).weight, "_c");
  std::vector<Fitted> weights;
  std::vector<Finding> heights;
  bool first_order = false;
  for (Field field : PeakedFields(scan.model())) {
    auto [position, height] = FitPeaks(scan, field);
    const std::string method =
        absl::StrCat("peaks_", DescribeField(scan.model().quantities(), field).name);
    Name(position.finding, weight_name, method);
    Name(height.finding, "height_exponent", method);
    WithholdBoth(ObjectionTo(position.finding, scan, "peak"), position, height);
    if (field == CovarianceField(scan.along(), scan.along()))
      first_order = IsFirstOrder(height.finding);
    weights.push_back(position);
    heights.push_back(height.finding);
  }

  auto [crossing, exponent] = FitCrossings(scan, analysis.order_parameter);
  Name(crossing.finding, weight_name, "crossings");
  Name(exponent.finding, analysis.order_parameter.exponent_name, "crossings");
  WithholdBoth(ObjectionToCrossings(crossing.finding, scan, analysis.order_parameter, first_order),
               crossing, exponent);
  weights.insert(weights.begin(), crossing);
  std::vector<Finding> exponents = {exponent.finding};
  if (scan.model().pivoted()) {
    auto [weight, phi] = FitScaling(scan);
    Name(weight.finding, weight_name, "scaling_fit");
    Name(phi.finding, "phi_m", "scaling_fit");
    WithholdBoth(ObjectionToScaling(weight.finding, scan), weight, phi);
    weights.insert(weights.begin() + 1, weight);
    exponents.push_back(phi.finding);
  }
  // The methods that give an exponent are favoured over the peaks.
  analysis.preferred = PreferredOf(weights, static_cast<int>(exponents.size()));
  const Fitted& preferred = weights[analysis.preferred];

  for (const OrderParameter& q : PowerLaws(scan.model(), analysis.order_parameter)) {
    Finding finding = {
        .reason = first_order ? kFirstOrderReason : "no critical weight was found to fit it at",
        .power_law = true};
    if (preferred.finding.estimate.has_value() && !first_order)
      finding = CriticalExponent(scan, q, preferred);
    Name(finding, q.exponent_name, "power_law");
    exponents.push_back(std::move(finding));
  }
  absl::c_move(heights, std::back_inserter(exponents));
  absl::c_for_each(exponents, WithholdIfVague);
  for (const Fitted& weight : weights) analysis.findings.push_back(weight.finding);
  absl::c_move(exponents, std::back_inserter(analysis.findings));
}

void AddExponentCurves(const Scan& scan, CriticalAnalysis& analysis) {
  const auto add = [&](const OrderParameter& q, int length, const Curve& curve) {
    ExponentCurve exponent = {q.exponent_name, length};
    for (int node = 0; node < curve.size(); ++node) {
      if (!curve.reliable[node]) continue;
      const Resampled& value = curve.values[node];
      exponent.points.push_back({curve.weights[node], value.value(), value.error()});
    }
    if (!exponent.points.empty()) analysis.exponent_curves.push_back(std::move(exponent));
  };
  for (const OrderParameter& q : PowerLaws(scan.model(), analysis.order_parameter)) {
    add(q, 0, FittedExponent(scan, q));
  }
  for (int length : ThinLadder(HalvableLengths(scan))) {
    add(analysis.order_parameter, length, LocalExponent(scan, analysis.order_parameter, length));
  }
}

absl::Status CheckLengths(const CriticalOptions& options) {
  if (options.longest.has_value() && !options.lengths.empty()) {
    return absl::InvalidArgumentError(
        "both the lengths and the longest length are given; give one or the other");
  }
  if (options.longest.value_or(kShortestRung) < kShortestRung) {
    return absl::InvalidArgumentError(absl::StrCat("the analysis compares finite lengths from ",
                                                   kShortestRung,
                                                   " up; give a longer one, or leave it out"));
  }
  if (options.lengths.size() > kMostAnalysedLengths) {
    return absl::InvalidArgumentError(absl::StrCat("an analysis takes at most ",
                                                   kMostAnalysedLengths,
                                                   " lengths; give fewer, or leave them out"));
  }
  for (int length : options.lengths) {
    if (length < 1 || length % 2 != options.lengths.front() % 2) {
      return absl::InvalidArgumentError(
          "the lengths must be finite and positive, and all even or all odd, since the two lie on "
          "different curves; give even lengths, or leave them out");
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status CheckCriticalOptions(const CriticalOptions& options, const Model& model, Slot along) {
  const auto& [low, high] = options.range;
  for (double end : {low, high}) {
    PERMEA_RETURN_IF_ERROR(model.CheckWeight(along, end));
  }
  if (high - low <= 1e-6 * high) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the range of ", model.quantity(along).weight, " from ", FormatWeight(low), " to ",
        FormatWeight(high), " is empty or too narrow; give a low end below the high end"));
  }
  return CheckLengths(options);
}

absl::StatusOr<std::vector<int>> AnalysedLengths(const CriticalOptions& options,
                                                 std::vector<int> kept) {
  if (!options.lengths.empty()) {
    const std::set<int> lengths(options.lengths.begin(), options.lengths.end());
    return std::vector<int>(lengths.begin(), lengths.end());
  }
  std::erase_if(kept, [&](int length) { return length > options.longest.value_or(length); });
  std::vector<int> ladder = ChooseLadder(kept);
  if (!ladder.empty()) return ladder;
  return absl::NotFoundError(absl::StrCat(
      "the analysis needs even lengths from ", kShortestRung,
      " up, and none has data; run a job that keeps some, or wait for its first samples"));
}

absl::StatusOr<CriticalAnalysis> AnalyseCritical(const Slice& slice, const CriticalOptions& options,
                                                 const StopFlag& stop) {
  absl::Status status = CheckCriticalOptions(options, slice.model, slice.along);
  PERMEA_RETURN_IF_ERROR(status);
  PERMEA_ASSIGN_OR_RETURN(Scan scan, Scan::Create(slice, options.range, stop));

  CriticalAnalysis analysis = {
      .lengths = slice.lengths,
      .order_parameter = options.order_parameter.value_or(DefaultOrderParameter(slice))};
  status = Resolve(scan, PeakedFields(slice.model), analysis.order_parameter, stop);
  PERMEA_RETURN_IF_ERROR(status);
  AddFindings(scan, analysis);
  AddExponentCurves(scan, analysis);
  return analysis;
}

}  // namespace permea
