// Walks that exist, though no sample has shown one.
//
// Replicates vary only where there are samples. What the unseen walks could do to an answer is
// measured instead by imagining one sample of each kind.
#ifndef PERMEA_CORE_HISTOGRAM_UNSEEN_H_
#define PERMEA_CORE_HISTOGRAM_UNSEEN_H_

#include <array>
#include <optional>

#include "core/histogram/tally.h"
#include "core/model/bin_layout.h"
#include "core/model/model.h"

namespace permea {

// The channels of a Tally, for a weight of 1.
using UnitSample = std::array<double, ChannelCount(kSlotCount, /*sized=*/true)>;

// Returns the mean sample of a bin, whose channels lie `stride` apart.
UnitSample MeanSample(const double* sums, int channels, int stride);

// Returns a sample with the nearest other value of a fixed quantity, if all samples of a visited
// bin agree on that quantity although its walks do not.
std::optional<UnitSample> SampleWithOtherValue(const Model& model, const BinLayout& layout,
                                               const Counts& bin, const UnitSample& mean);

// Returns a sample for an unvisited bin: like its neighbour's, but with values that its own walks
// can have.
UnitSample BorrowedSample(const Model& model, const BinLayout& layout, const Counts& bin,
                          const UnitSample& neighbour);

}  // namespace permea

#endif  // PERMEA_CORE_HISTOGRAM_UNSEEN_H_
