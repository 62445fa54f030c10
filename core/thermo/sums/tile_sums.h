// Internal to core/thermo: the vectorised loops that add up tiles at one point.
#ifndef PERMEA_CORE_THERMO_SUMS_TILE_SUMS_H_
#define PERMEA_CORE_THERMO_SUMS_TILE_SUMS_H_

#include <array>
#include <cstdint>

#include "absl/types/span.h"
#include "core/thermo/sums/tiles.h"

namespace permea {

struct TileTerm {
  int32_t tile;
  std::array<int32_t, 3> offset;  // of bin 0 from the origin
  double factor;                  // of bin 0, which brings no bin far above 1
  bool faint;                     // too light to matter to any error
};

// Weights times 1, the offsets and their products, in the order of a cell's channels.
template <typename T>
using RawMoments = std::array<T, ChannelsFor(3)>;

struct TileSums {
  RawMoments<double> count;
  RawMoments<float> unseen;
  RawMoments<std::array<float, kMostReplicates>> changes;
  float variance;
  float heaviest_unseen;
};

// `terms` are in the order of their tiles. Bin i of a tile has its factor times steps[i].
TileSums SumTiles(const Tiles& tiles, absl::Span<const TileTerm> terms,
                  const std::array<double, kTileSize>& steps);

}  // namespace permea

#endif  // PERMEA_CORE_THERMO_SUMS_TILE_SUMS_H_
