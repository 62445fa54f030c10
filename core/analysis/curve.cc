#include "core/analysis/curve.h"

#include <algorithm>
#include <cmath>

namespace permea {

void Curve::Add(double factor, const Curve& other) {
  for (int node = 0; node < size(); ++node) {
    values[node] =
        Resampled::From([&](int k) { return values[node][k] + factor * other.values[node][k]; });
    reliable[node] = reliable[node] && other.reliable[node];
  }
}

std::optional<Interpolant> Interpolant::Near(const Curve& curve, double weight) {
  const int next =
      std::lower_bound(curve.weights.begin(), curve.weights.end(), weight) - curve.weights.begin();
  const int first = std::clamp(next - kNodes / 2, 0, curve.size() - kNodes);
  Interpolant result;
  for (int i = 0; i < kNodes; ++i) {
    if (!curve.reliable[first + i]) return std::nullopt;
    result.nodes_[i] = curve.weights[first + i];
    result.divided_differences_[i] = curve.values[first + i];
  }
  for (int order = 1; order < kNodes; ++order) {
    for (int i = kNodes - 1; i >= order; --i) {
      const Resampled rise = result.divided_differences_[i] - result.divided_differences_[i - 1];
      const double run = result.nodes_[i] - result.nodes_[i - order];
      result.divided_differences_[i] = Resampled::From([&](int k) { return rise[k] / run; });
    }
  }
  return result;
}

std::array<double, 3> Interpolant::Evaluate(int version, double weight) const {
  double value = 0;
  double slope = 0;
  double curvature = 0;
  for (int i = kNodes - 1; i >= 0; --i) {
    const double offset = weight - nodes_[i];
    curvature = curvature * offset + 2 * slope;
    slope = slope * offset + value;
    value = value * offset + divided_differences_[i][version];
  }
  return {value, slope, curvature};
}

Resampled Interpolant::At(const Resampled& weight, int derivative) const {
  return Resampled::From([&](int k) { return Evaluate(k, weight[k])[derivative]; });
}

std::optional<Resampled> Interpolant::Zero(double guess, int derivative) const {
  const double tolerance = 1e-6 * (nodes_.back() - nodes_.front());
  const auto solve = [&](int version, double weight) -> double {
    for (int iteration = 0; iteration < 30; ++iteration) {
      const std::array<double, 3> here = Evaluate(version, weight);
      const double step = here[derivative] / here[derivative + 1];
      weight -= step;
      if (std::abs(step) < tolerance && weight >= nodes_.front() && weight <= nodes_.back()) {
        return weight;
      }
    }
    return NAN;
  };
  const double centre = solve(0, guess);
  const Resampled zero = Resampled::From([&](int k) { return solve(k, centre); });
  if (!zero.finite()) return std::nullopt;
  return zero;
}

std::optional<Resampled> Interpolate(const Curve& curve, const Resampled& weight) {
  const std::optional<Interpolant> interpolant = Interpolant::Near(curve, weight.value());
  if (!interpolant.has_value()) return std::nullopt;
  return interpolant->At(weight);
}

}  // namespace permea
