#include "core/thermo/sums/tiles.h"

#include <algorithm>
#include <cmath>

namespace permea {
namespace {

using Members = absl::Span<const Lines::Member>;

// Calls visit(line, members) for each tile.
template <typename Visit>
void ForEachTile(const Lines& lines, Visit visit) {
  for (size_t line = 0; line < lines.ranges.size(); ++line) {
    const auto [first, last] = lines.ranges[line];
    for (int32_t begin = first, end = first; begin < last; begin = end) {
      while (end < last && lines.members[end].place < lines.members[begin].place + kTileSize) ++end;
      visit(line, Members(&lines.members[begin], end - begin));
    }
  }
}

// The bound follows the chord, so it is tight wherever counts are smooth.
TileHeading HeadingOf(const Table& table, Members members) {
  const auto scale_of = [&](const Lines::Member& member) { return table.cells[member.cell].scale; };
  TileHeading heading = {.scale = kNoWeight};
  for (const Lines::Member& member : members) {
    heading.scale = std::max(heading.scale, scale_of(member));
  }
  const int first = members.front().place;
  heading.tilt = static_cast<float>(scale_of(members.back()) - scale_of(members.front())) /
                 static_cast<float>(std::max(1, members.back().place - first));
  float ceiling = -HUGE_VALF;
  for (const Lines::Member& member : members) {
    ceiling = std::max(ceiling, static_cast<float>(scale_of(member) - heading.scale) -
                                    heading.tilt * static_cast<float>(member.place - first));
  }
  // No job's neighbouring bins are this far apart, but those of an imported file may be.
  heading.ceiling = static_cast<int16_t>(std::clamp(std::ceil(ceiling), -32768.0F, 32767.0F));
  heading.first[0] = static_cast<int16_t>(first);
  return heading;
}

void AppendBins(const Table& table, Members members, int scale, Tiles& tiles) {
  TileCounts& counts = tiles.counts.emplace_back();
  TileSupport& tile = tiles.supports.emplace_back();
  const size_t start = tiles.changes.size();
  tiles.changes.resize(start + kTileSize * tiles.padded_replicates);
  for (const Lines::Member& member : members) {
    const int i = member.place - members.front().place;
    const Cell& cell = table.cells[member.cell];
    const double* variants = &table.channels[member.cell * table.cell_size()];
    const double filled = variants[table.variants - 1];
    const double unit = std::ldexp(1.0, cell.scale - scale);
    const double inverse = 1 / filled;
    counts.count[i] = variants[0] * unit;
    tile.filled[i] = filled * unit;
    tile.variance[i] = static_cast<float>(cell.variance * inverse * inverse);
    tile.unseen[i] = static_cast<float>(cell.unseen.total * inverse);
    tile.heaviest_unseen[i] = static_cast<float>(cell.unseen.heaviest * inverse);
    float* changes = &tiles.changes[start + i * tiles.padded_replicates];
    for (int k = 0; k < table.variants - 2; ++k) {
      changes[k] = static_cast<float>((variants[1 + k] - variants[0]) * inverse);
    }
  }
}

}  // namespace

size_t Tiles::bytes() const {
  return headings.size() * (sizeof(TileHeading) + sizeof(TileCounts) + sizeof(TileSupport)) +
         changes.size() * sizeof(float);
}

Tiles CutIntoTiles(const Table& table, absl::Span<const Lines> chain) {
  const int blocks = (table.variants - 2 + kReplicateBlock - 1) / kReplicateBlock;
  Tiles tiles = {.variants = table.variants, .padded_replicates = blocks * kReplicateBlock};
  for (size_t i = 0; i < chain.size(); ++i) {
    tiles.axes.push_back(chain[i].axis);
    tiles.lowest[i] = chain[i].lowest;
    tiles.highest[i] = chain[i].highest;
  }
  const Lines& lines = chain.front();
  size_t count = 0;
  ForEachTile(lines, [&](size_t, Members) { ++count; });
  tiles.headings.reserve(count);
  tiles.counts.reserve(count);
  tiles.supports.reserve(count);
  tiles.changes.reserve(count * kTileSize * tiles.padded_replicates);

  ForEachTile(lines, [&](size_t line, Members members) {
    TileHeading& heading = tiles.headings.emplace_back(HeadingOf(table, members));
    for (size_t i = 1; i < chain.size(); ++i) {
      heading.first[i] = static_cast<int16_t>(lines.counts[line][tiles.axes[i]]);
    }
    AppendBins(table, members, heading.scale, tiles);
  });
  return tiles;
}

}  // namespace permea
