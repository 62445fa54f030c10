#include "core/analysis/critical.h"

#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "core/analysis/crossings.h"
#include "core/analysis/exponents.h"
#include "core/analysis/jumps.h"
#include "core/analysis/ladder.h"
#include "core/analysis/transition.h"
#include "core/base/status_macros.h"

namespace permea {
namespace {

// Refines the scan until it resolves the candidates, which may move meanwhile, or is full.
template <typename FindCandidates>
absl::Status Resolve(Scan& scan, const StopFlag& stop, FindCandidates candidates) {
  while (true) {
    const absl::StatusOr<bool> refined = scan.Refine(candidates(), stop);
    if (!refined.ok() || !*refined) return refined.status();
  }
}

// Lists the fields that are fitted by a power of n. A size is among them if there is one.
std::vector<OrderParameter> PowerLaws(const Model& model, const OrderParameter& chosen) {
  std::vector<OrderParameter> laws;
  for (Slot q : model.Reported()) laws.push_back(OrderParameter::Density(model, q));
  std::erase_if(laws, [](const OrderParameter& q) { return q.IsExtensive(); });
  if (model.sized())
    laws.push_back(chosen.is_size ? chosen : OrderParameter::Size(model, Field::kR2));
  return laws;
}

constexpr char kNoWeightReason[] = "no critical weight was found to fit it at";

void AddExponents(const Scan& scan, const Transition& transition, CriticalAnalysis& analysis) {
  const Fitted& preferred = transition.weights[transition.preferred];
  const bool first_order = transition.order.verdict == Order::Verdict::kFirst;
  std::vector<Finding> exponents = transition.exponents;
  for (const OrderParameter& q : PowerLaws(scan.model(), analysis.order_parameter)) {
    Finding finding = {.reason = first_order ? kFirstOrderReason : kNoWeightReason,
                       .power_law = true};
    if (preferred.found() && !first_order) finding = CriticalExponent(scan, q, preferred);
    exponents.push_back(finding.Name(q.exponent_name, "power_law"));
  }
  absl::c_copy(transition.peak_heights, std::back_inserter(exponents));
  for (Finding& exponent : exponents) {
    // Exponents lie between 0 and 1, so a wider interval says nothing.
    if (exponent.estimate.has_value() && exponent.estimate->total_error() >= 0.25) {
      exponent.Withhold("the data leave the exponent open; run longer, or use longer walks");
    }
    analysis.findings.push_back(std::move(exponent));
  }
}

absl::Status AddJumps(Scan& scan, const Transition& transition, const StopFlag& stop,
                      CriticalAnalysis& analysis) {
  const Fitted& weight = transition.weights[transition.preferred];
  const Series& crossings = transition.density_crossings;
  std::string objection;
  if (!weight.found() || crossings.empty()) objection = kNoWeightReason;
  if (transition.order.verdict != Order::Verdict::kFirst)
    objection = "only a first-order transition has a jump";
  if (objection.empty()) {
    std::vector<Candidate> sides = CandidateSides(scan, crossings, weight.result.value());
    PERMEA_RETURN_IF_ERROR(Resolve(scan, stop, [&] { return sides; }));
    if (!scan.Resolves(sides)) objection = kFullScanReason;
  }
  const auto add = [&](absl::string_view name, const Observable& density) {
    Finding jump = objection.empty() ? FitJump(scan, density, crossings, weight.result).finding
                                     : Finding{.reason = objection};
    analysis.findings.push_back(jump.Name(absl::StrCat("jump_", name), "phase_densities"));
  };
  for (Slot q : scan.model().Reported())
    add(scan.model().quantity(q).name, ObservableOf(DensityField(q)));
  if (const Path& path = scan.path(); path.thermal.has_value()) {
    add("energy",
        [&](const Fields& fields, double x) { return path.ThermalAt(x)->Energy(fields); });
  }
  return absl::OkStatus();
}

absl::StatusOr<Collapse> CollapseOf(Scan& scan, const Transition& transition,
                                    const OrderParameter& q, const CollapseOptions& given,
                                    const StopFlag& stop) {
  const Fitted& weight = transition.weights[transition.preferred];
  if (q.IsExtensive() && !transition.clearly_first_order())
    return Collapse::Withheld(transition.weights.front().finding.reason);
  if (!given.critical_weight && !weight.found()) {
    return Collapse::Withheld(
        "no critical weight was found to begin from; give one, or try another range");
  }
  CollapseGuess guess = {weight.finding.estimate};
  (q.is_size ? guess.nu : guess.phi) = transition.exponents.front().estimate;
  if (transition.clearly_first_order()) {
    guess.phi = {1};
  } else if (transition.order.verdict != Order::Verdict::kContinuous && guess.phi.has_value()) {
    guess.phi->systematic_error = std::max(guess.phi->systematic_error, 1 - guess.phi->value);
  }
  std::vector<Candidate> candidates =
      CandidateCollapse(scan, given.critical_weight.value_or(weight.result.value()));
  PERMEA_RETURN_IF_ERROR(Resolve(scan, stop, [&] { return candidates; }));
  if (!scan.Resolves(candidates)) return Collapse::Withheld(kFullScanReason);
  return FitCollapse(scan, q, guess, given);
}

absl::Status AddCollapse(Scan& scan, const Transition& transition, const CriticalOptions& options,
                         const StopFlag& stop, CriticalAnalysis& analysis) {
  // Across a first-order transition along b, m may be bounded on both sides.
  const bool takes_conjugate = transition.clearly_first_order() && !options.order_parameter &&
                               !analysis.order_parameter.is_size;
  const OrderParameter q = takes_conjugate ? OrderParameter::Density(scan.model(), scan.path().slot)
                                           : analysis.order_parameter;
  PERMEA_ASSIGN_OR_RETURN(Collapse collapse,
                          CollapseOf(scan, transition, q, *options.collapse, stop));
  std::vector<Finding>& findings = analysis.findings;
  findings.push_back(
      collapse.critical_weight.Name(transition.weights.front().finding.quantity, "collapse"));
  findings.push_back(collapse.phi.Name("phi", "collapse"));
  if (q.is_size) findings.push_back(collapse.nu.Name("nu", "collapse"));
  findings.push_back(collapse.mismatch.Name("mismatch", "collapse"));
  analysis.collapsed_field = q.field;
  analysis.collapsed_curves = std::move(collapse.curves);
  return absl::OkStatus();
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

}  // namespace

absl::StatusOr<CriticalAnalysis> AnalyseCritical(const Slice& slice, const CriticalOptions& options,
                                                 const StopFlag& stop) {
  PERMEA_RETURN_IF_ERROR(CheckCriticalOptions(options, slice.model, slice.path));
  PERMEA_ASSIGN_OR_RETURN(Scan scan, Scan::Create(slice, options.range, stop, options.most_nodes));
  const OrderParameter q = options.OrderParameterFor(slice.model, slice.path);
  PERMEA_RETURN_IF_ERROR(Resolve(scan, stop, [&] { return TransitionCandidates(scan, q); }));
  const Transition transition = FindTransition(scan, q);

  CriticalAnalysis analysis = {.lengths = slice.lengths,
                               .order_parameter = q,
                               .preferred = transition.preferred,
                               .order = transition.order};
  for (const Fitted& weight : transition.weights) analysis.findings.push_back(weight.finding);
  AddExponents(scan, transition, analysis);
  AddExponentCurves(scan, analysis);
  PERMEA_RETURN_IF_ERROR(AddJumps(scan, transition, stop, analysis));
  if (options.collapse.has_value())
    PERMEA_RETURN_IF_ERROR(AddCollapse(scan, transition, options, stop, analysis));
  return analysis;
}

}  // namespace permea
