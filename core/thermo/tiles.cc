#include "core/thermo/tiles.h"

#include <algorithm>
#include <cmath>

namespace permea {
namespace {

constexpr int kTileSize = 12;

// Calls visit(line, tile, log2 of the weight that the other axes give the line).
template <typename Visit>
void ForEachTile(const std::vector<Tile>& tiles, const Lines& lines, const Weights& log2_weights,
                 Visit visit) {
  auto tile = tiles.begin();
  for (size_t line = 0; line < lines.ranges.size(); ++line) {
    double log2 = 0;
    for (Quantity q : kQuantities) log2 += lines.counts[line][q] * log2_weights[q];
    for (; tile != tiles.end() && tile->members.begin < lines.ranges[line].end; ++tile) {
      visit(line, *tile, log2);
    }
  }
}

}  // namespace

std::vector<Tile> CutIntoTiles(const Table& table, const Lines& lines) {
  std::vector<Tile> tiles;
  for (const Lines::Range& line : lines.ranges) {
    for (int32_t begin = line.begin; begin < line.end; begin += kTileSize) {
      const int32_t end = std::min(begin + kTileSize, line.end);
      Tile tile = {
          {begin, end}, lines.members[begin].place, lines.members[end - 1].place, kNoWeight, 0};
      for (int32_t i = begin; i < end; ++i) {
        const Cell& cell = table.cells[lines.members[i].cell];
        if (cell.scale > tile.scale) {
          tile.scale = cell.scale;
          tile.place = lines.members[i].place;
        }
      }
      tiles.push_back(tile);
    }
  }
  return tiles;
}

std::vector<Lines::Range> RangesThatMatter(const std::vector<Tile>& tiles, const Lines& lines,
                                           const Weights& weights) {
  Weights log2_weights;  // finite, so that 0^0 is 1
  for (Quantity q : kQuantities) {
    log2_weights[q] = weights[q] > 0 ? std::log2(weights[q]) : kNoWeight;
  }
  const double slope = log2_weights[lines.axis];

  double heaviest = kNoWeight;
  ForEachTile(tiles, lines, log2_weights, [&](size_t, const Tile& tile, double log2) {
    heaviest = std::max(heaviest, log2 + tile.scale + slope * tile.place);
  });
  std::vector<Lines::Range> ranges(lines.ranges.size());
  ForEachTile(tiles, lines, log2_weights, [&](size_t line, const Tile& tile, double log2) {
    const int32_t place = slope > 0 ? tile.last_place : tile.first_place;
    if (log2 + tile.scale + slope * place < heaviest - kNegligibleBits) return;
    if (ranges[line].end == 0) ranges[line].begin = tile.members.begin;
    ranges[line].end = tile.members.end;
  });
  return ranges;
}

}  // namespace permea
