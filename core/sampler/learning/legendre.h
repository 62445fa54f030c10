// Transforms between bins and a grid of weights, in logarithms, one axis at a time.
#ifndef PERMEA_CORE_SAMPLER_LEARNING_LEGENDRE_H_
#define PERMEA_CORE_SAMPLER_LEARNING_LEGENDRE_H_

#include <array>
#include <vector>

#include "absl/types/span.h"
#include "core/model/bin_layout.h"
#include "core/model/stop_flag.h"

namespace permea {

// The product of ascending lists of logarithms of weights, one for each of BinLayout::axes(). The
// first varies fastest.
struct LogWeightGrid {
  std::array<std::vector<double>, kMostAxes> axes;
  size_t size() const { return axes[0].size() * axes[1].size() * axes[2].size(); }
};

// Returns, for each point t of the grid, ln of the sum over bins q of exp(log_counts[q] + t.q), to
// about 1e-4. An empty bin has a count of -infinity. Returns nonsense early once `stop` is raised.
std::vector<double> LogPartitionSums(const BinLayout& layout, absl::Span<const double> log_counts,
                                     const LogWeightGrid& grid, const StopFlag& stop);

// Returns, for each bin q, the largest t.q + offsets[t] over the points t of the grid.
std::vector<double> UpperEnvelope(const BinLayout& layout, const LogWeightGrid& grid,
                                  absl::Span<const double> offsets);

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_LEARNING_LEGENDRE_H_
