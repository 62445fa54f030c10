// A number together with its jackknife replicates. Every step of the analysis maps these to others,
// so an error accounts for the correlations between lengths, weights and steps.
#ifndef PERMEA_CORE_ANALYSIS_RESAMPLED_H_
#define PERMEA_CORE_ANALYSIS_RESAMPLED_H_

#include <algorithm>
#include <array>
#include <cmath>

#include "absl/types/span.h"
#include "core/histogram/histogram.h"

namespace permea {

class Resampled {
 public:
  // Version 0 is from all the data, and the others are the replicates.
  static constexpr int kVersions = 1 + kMostReplicates;

  template <typename OfVersion>
  static Resampled From(OfVersion of_version) {
    Resampled result;
    for (int version = 0; version < kVersions; ++version) result[version] = of_version(version);
    return result;
  }

  static Resampled Exactly(double value) {
    return From([value](int) { return value; });
  }

  double& operator[](int version) { return versions_[version]; }
  double operator[](int version) const { return versions_[version]; }

  double value() const { return versions_[0]; }
  double error() const { return JackknifeError(value(), absl::MakeSpan(versions_).subspan(1)); }
  bool finite() const {
    return std::all_of(versions_.begin(), versions_.end(),
                       [](double version) { return std::isfinite(version); });
  }
  // Returns whether it differs from 0 by more than noise and than the rounding of numbers near
  // `scale`.
  bool significant(double scale) const { return std::abs(value()) > 3 * error() + 1e-9 * scale; }
  // Returns the part of its size that noise does not explain.
  double beyond_noise() const { return std::max(0.0, std::abs(value()) - 2 * error()); }

  friend Resampled operator-(const Resampled& x, const Resampled& y) {
    return From([&](int version) { return x[version] - y[version]; });
  }

 private:
  std::array<double, kVersions> versions_{};
};

}  // namespace permea

#endif  // PERMEA_CORE_ANALYSIS_RESAMPLED_H_
