// Internal to core/thermo: a histogram with some of its axes summed out.
//
// A cell stands for all walks with the same values on the remaining axes. It knows the means and
// covariances of the fixed quantities and of the axes that are gone. These are relative to an
// integer origin at the cell's heaviest bin, so a tiny variance keeps its digits beside a large
// mean. Each cell has its own binary scale, so no sum leaves the range of a double.
#ifndef PERMEA_CORE_THERMO_SUMS_TABLE_H_
#define PERMEA_CORE_THERMO_SUMS_TABLE_H_

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "core/histogram/histogram.h"

namespace permea {

// The scale of a weight of zero. The sum of two of them fits in 32 bits.
inline constexpr int32_t kNoWeight = -(1 << 29);
// The most doubles in a vector. No table has fewer variants.
inline constexpr int kFewestVariants = 8;

// A cell's channels are its weight, and then for each known quantity i its mean and its covariances
// with the quantities j <= i. The mean sizes follow, if the table has them.
constexpr int ChannelsFor(int known) { return (known + 1) * (known + 2) / 2; }
constexpr int MeanChannel(int i) { return ChannelsFor(i); }
constexpr int CovarianceChannel(int j, int i) { return MeanChannel(i) + 1 + j; }

struct Cell {
  // The weight channel is in units of 2^scale. A cell with kNoWeight has no valid channels, and
  // one that holds only gaps has weight in the last variant alone.
  int32_t scale = kNoWeight;
  // The variance of the weight channel, if samples were independent.
  float variance = 0;
  Unseen unseen;
  std::array<int32_t, kSlotCount> origin{};
};

struct Table {
  std::vector<Slot> known;
  int variants = kFewestVariants;  // as in Histogram
  int sizes = 0;                   // or kSizeCount
  std::vector<Cell> cells;
  std::shared_ptr<double[]> channels;  // [(cell * channels + channel) * variants + variant]

  int first_size_channel() const { return ChannelsFor(static_cast<int>(known.size())); }
  size_t cell_size() const { return (first_size_channel() + sizes) * variants; }
};

// Returns a table whose cells are the histogram's bins and then its gaps.
Table TableOf(Histogram histogram);

}  // namespace permea

#endif  // PERMEA_CORE_THERMO_SUMS_TABLE_H_
