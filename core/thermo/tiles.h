// Internal to this folder: finds the bins that can matter at one point without reading them all.
#ifndef PERMEA_CORE_THERMO_TILES_H_
#define PERMEA_CORE_THERMO_TILES_H_

#include <cstdint>
#include <vector>

#include "core/thermo/lines.h"
#include "core/thermo/table.h"

namespace permea {

// A few neighbours in one line.
struct Tile {
  Lines::Range members;
  int32_t first_place;
  int32_t last_place;
  // Of its heaviest cell.
  int32_t scale;
  int32_t place;
};

// Line by line.
std::vector<Tile> CutIntoTiles(const Table& table, const Lines& lines);

// The ranges of the lines, less the tiles at their ends that are negligible at these weights.
std::vector<Lines::Range> RangesThatMatter(const std::vector<Tile>& tiles, const Lines& lines,
                                           const Weights& weights);

}  // namespace permea

#endif  // PERMEA_CORE_THERMO_TILES_H_
