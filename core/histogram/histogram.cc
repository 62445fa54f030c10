#include "core/histogram/histogram.h"

#include <array>
#include <cmath>
#include <numbers>

namespace permea {

double JackknifeError(double value, absl::Span<const double> replicates) {
  double variance = 0;
  for (double replicate : replicates) variance += (replicate - value) * (replicate - value);
  return std::sqrt(variance);
}

Estimate Histogram::LogCount(size_t bin) const {
  const double* counts = &sums[bin * channels * lanes];
  std::array<double, kMostReplicates> changes{};
  for (int variant = 1; variant < lanes - 1; ++variant)
    changes[variant - 1] = std::log(counts[variant] / counts[0]);
  return {std::log(counts[0]) + bins[bin].exponent * std::numbers::ln2, JackknifeError(0, changes)};
}

}  // namespace permea
