#include "core/analysis/exponents.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "absl/strings/str_cat.h"

namespace permea {
namespace {

Finding PowerLawAt(const Scan& scan, const OrderParameter& q, const Resampled& weight) {
  Series series;
  for (int length : scan.lengths()) {
    const std::optional<Resampled> width = scan.WidthAt(length, weight);
    const std::optional<Resampled> value = Interpolate(scan.LogOf(q.field, length), weight);
    if (width.has_value() && value.has_value()) series.push_back({length, *width, *value});
  }
  Finding finding = FitPowerLaw(series).finding;
  if (std::optional<FitEstimate>& slope = finding.estimate; slope.has_value()) {
    const double scale = q.Exponent(1) - q.Exponent(0);
    slope = {q.Exponent(slope->value), scale * slope->error, scale * slope->systematic_error};
  }
  if (series.empty()) {
    finding.reason =
        absl::StrCat("<", q.name, "> is not positive at the critical point, so it has no exponent");
  }
  return finding;
}

}  // namespace

Curve FittedExponent(const Scan& scan, const OrderParameter& q) {
  std::map<int, Curve> densities;
  for (int length : scan.lengths()) {
    if (8 * length >= scan.lengths().back()) densities[length] = scan.LogOf(q.field, length);
  }
  Curve exponent = {.weights = scan.weights()};
  for (int node = 0; node < exponent.size(); ++node) {
    Series series;
    for (const auto& [length, density] : densities) {
      if (density.reliable[node]) series.push_back({length, {}, density.values[node]});
    }
    const bool complete = series.size() == densities.size() && series.size() >= 2;
    const Resampled slope = complete ? PlainExponent(series) : Resampled();
    exponent.values.push_back(Resampled::From([&](int k) { return q.Exponent(slope[k]); }));
    exponent.reliable.push_back(complete);
  }
  return exponent;
}

Finding CriticalExponent(const Scan& scan, const OrderParameter& q, const Fitted& critical_weight) {
  Finding finding = PowerLawAt(scan, q, critical_weight.result);
  if (!finding.estimate.has_value()) return finding;
  double carried = 0;
  for (int sign : {-1, 1}) {
    const double shift = sign * critical_weight.finding.estimate->systematic_error;
    const Finding shifted = PowerLawAt(
        scan, q, Resampled::From([&](int k) { return critical_weight.result[k] + shift; }));
    if (!shifted.estimate.has_value()) {
      finding.Withhold("the critical weight is too uncertain to fit at; run longer");
      return finding;
    }
    carried = std::max(carried, std::abs(shifted.estimate->value - finding.estimate->value));
  }
  finding.estimate->systematic_error = std::hypot(finding.estimate->systematic_error, carried);
  return finding;
}

}  // namespace permea
