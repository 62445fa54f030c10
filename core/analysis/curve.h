// A smooth function of the weight, known at the nodes of a scan, and its interpolation.
#ifndef PERMEA_CORE_ANALYSIS_CURVE_H_
#define PERMEA_CORE_ANALYSIS_CURVE_H_

#include <array>
#include <optional>
#include <vector>

#include "core/analysis/resampled.h"

namespace permea {

// The three lists have one entry a node.
struct Curve {
  std::vector<double> weights;  // ascending
  std::vector<Resampled> values;
  std::vector<bool> reliable;  // implies a finite value

  int size() const { return static_cast<int>(weights.size()); }
  // Adds a multiple of a curve on the same nodes.
  void Add(double factor, const Curve& other);
  friend Curve operator-(Curve x, const Curve& y) {
    x.Add(-1, y);
    return x;
  }
};

// For each version of a curve, the polynomial through the six nodes nearest to a weight.
class Interpolant {
 public:
  // Returns nothing unless all six nodes are reliable.
  static std::optional<Interpolant> Near(const Curve& curve, double weight);

  // Returns the value, or its first or second derivative. Each version is taken at its own weight.
  Resampled At(const Resampled& weight, int derivative = 0) const;

  // Returns the weight at which the value, or its first derivative, is zero. The result is empty
  // unless every version has such a place among the nodes.
  std::optional<Resampled> Zero(double guess, int derivative) const;

 private:
  static constexpr int kNodes = 6;

  // Returns the value and its first two derivatives.
  std::array<double, 3> Evaluate(int version, double weight) const;

  std::array<double, kNodes> nodes_;
  std::array<Resampled, kNodes> divided_differences_;
};

// Returns nothing where the curve is not reliable.
std::optional<Resampled> Interpolate(const Curve& curve, const Resampled& weight);

}  // namespace permea

#endif  // PERMEA_CORE_ANALYSIS_CURVE_H_
