#include "core/analysis/scaling_fit.h"

#include <cmath>
#include <limits>
#include <optional>

namespace permea {
namespace {

// Shorter walks hardly feel their self-avoidance, and follow other corrections.
constexpr int kShortestScaledWalk = 16;

class ScalingData {
 public:
  explicit ScalingData(const Scan& scan) : scan_(scan) {
    for (int length : scan.lengths()) {
      if (length < kShortestScaledWalk) continue;
      curves_.push_back(
          {length, scan.LogOf(Field::kDensityM, length), scan.CurveOf(Field::kGamma, length)});
    }
  }

  // Returns the logarithms of the densities, with their slopes. The series is empty unless every
  // length is reliable there.
  Series At(double weight) const {
    const Resampled at = Resampled::Exactly(weight);
    Series series;
    for (const auto& [length, logarithms, slopes] : curves_) {
      const std::optional<Resampled> width = scan_.WidthAt(length, at);
      const std::optional<Resampled> value = Interpolate(logarithms, at);
      const std::optional<Resampled> slope = Interpolate(slopes, at);
      if (!width || !value || !slope) return {};
      series.push_back({length, *width, *value, *slope});
    }
    return series;
  }

 private:
  struct Curves {
    int length;
    Curve logarithms;
    Curve slopes;
  };

  const Scan& scan_;
  std::vector<Curves> curves_;
};

// Inside a phase <m> is a power of n too. But only at a transition does its slope grow as one.
bool Sharpens(const Series& series) {
  constexpr double kLeastExponent = 0.05;
  const Measurement& longest = series.back();
  const Measurement& shorter = series[series.size() - 3];
  return longest.slope.value() >
         shorter.slope.value() * std::pow(1.0 * longest.length / shorter.length, kLeastExponent);
}

// From either side of the transition, a rough fit points towards it.
std::vector<Candidate> RoughScaling(const Scan& scan, const ScalingData& data) {
  const std::vector<double>& weights = scan.weights();
  std::vector<Candidate> best;
  double least_residual = std::numeric_limits<double>::infinity();
  std::optional<RoughShift> before;
  for (size_t node = 0; node < weights.size(); ++node) {
    const Series series = data.At(weights[node]);
    const std::optional<RoughShift> here = ShiftRoughly(series);
    if (before && here && before->shift > 0 && here->shift <= 0 &&
        here->residual < least_residual && Sharpens(series)) {
      least_residual = here->residual;
      const double part = before->shift / (before->shift - here->shift);
      best = {{scan.lengths().back(), std::lerp(weights[node - 1], weights[node], part)}};
    }
    before = here;
  }
  return best;
}

}  // namespace

std::vector<Candidate> CandidateScaling(const Scan& scan) {
  return RoughScaling(scan, ScalingData(scan));
}

// The fit is linear in the distance from its weight, so it is made again at its own result.
CriticalFits FitScaling(const Scan& scan) {
  CriticalFits fits;
  const ScalingData data(scan);
  const std::vector<Candidate> candidates = RoughScaling(scan, data);
  if (candidates.empty()) return fits;
  double weight = candidates.front().weight;
  for (int pass = 0; pass < 2; ++pass) {
    fits = FitShiftedPowerLaw(data.At(weight), weight);
    if (!fits.weight.finding.estimate.has_value()) break;
    weight = fits.weight.finding.estimate->value;
  }
  // The density has the exponent phi - 1.
  if (std::optional<FitEstimate>& exponent = fits.exponent.finding.estimate) exponent->value += 1;
  return fits;
}

}  // namespace permea
