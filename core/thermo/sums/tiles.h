// Internal to core/thermo: a second copy of the bins, packed for answering one point.
//
// A grid shares its stages among many points. A lone point has to read every bin that matters, so
// its time is that of the bytes that it reads. Here neighbours share a scale and a bound on their
// weight, and replicates are single-precision changes from the estimate.
#ifndef PERMEA_CORE_THERMO_SUMS_TILES_H_
#define PERMEA_CORE_THERMO_SUMS_TILES_H_

#include <array>
#include <cstdint>
#include <vector>

#include "core/thermo/sums/lines.h"
#include "core/thermo/sums/table.h"

namespace permea {

inline constexpr int kTileSize = 8;
// Replicates are padded to a multiple of this.
inline constexpr int kReplicateBlock = 16;

// The bins at consecutive places of one line; a place without a bin has 0 throughout.
struct alignas(64) TileCounts {
  std::array<double, kTileSize> count;  // in units of 2^scale
};

// What only errors need.
struct alignas(32) TileSupport {
  std::array<double, kTileSize> filled;  // the count with the unseen walks
  // These are as in Cell, in units in which `filled` is 1.
  std::array<float, kTileSize> variance;
  std::array<float, kTileSize> unseen;
  std::array<float, kTileSize> heaviest_unseen;
};

// What is known of a tile without reading it. Bin i weighs less than 2^(scale + ceiling + tilt i).
struct TileHeading {
  std::array<int16_t, 3> first;  // the coordinates of bin 0, in the order of Tiles::axes
  int16_t ceiling;
  int32_t scale;
  float tilt;
};

struct Tiles {
  size_t bytes() const;

  std::vector<Slot> axes;  // tiles lie along the first
  std::array<int, 3> lowest{};
  std::array<int, 3> highest{};
  int variants = 0;  // of the table
  int padded_replicates = 0;

  std::vector<TileHeading> headings;  // line by line
  std::vector<TileCounts> counts;
  std::vector<TileSupport> supports;
  // Each replicate's change from the estimate, in units in which `filled` is 1. The index is
  // (tile * kTileSize + bin) * padded_replicates + replicate.
  std::vector<float> changes;
};

// `chain` sums two or three axes out of a table that knows no fixed quantity.
Tiles CutIntoTiles(const Table& table, absl::Span<const Lines> chain);

}  // namespace permea

#endif  // PERMEA_CORE_THERMO_SUMS_TILES_H_
