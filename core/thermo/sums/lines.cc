#include "core/thermo/sums/lines.h"

#include <algorithm>
#include <tuple>

namespace permea {
namespace {

// Groups the cells by a counting sort, over the box that the other axes span.
Lines LinesAlong(Slot axis, absl::Span<const Counts> cells) {
  Counts lowest;
  Counts highest;
  for (const Counts& cell : cells) {
    for (Slot q : kSlots) {
      lowest[q] = std::min(lowest[q], cell[q]);
      highest[q] = std::max(highest[q], cell[q]);
    }
  }
  // At most two other slots have more than one value. They come last here, in their own order.
  std::array others = kSlots;
  std::ranges::sort(others, {},
                    [&](Slot q) { return std::tuple(q != axis, highest[q] > lowest[q], q); });
  const Slot slow = others[kSlotCount - 2];
  const Slot fast = others[kSlotCount - 1];
  const int row = highest[fast] - lowest[fast] + 1;
  const auto bucket_of = [&](const Counts& cell) {
    return (cell[slow] - lowest[slow]) * row + cell[fast] - lowest[fast];
  };

  std::vector<int32_t> buckets(bucket_of(highest) + 1);  // a line's size, and then its next member
  for (const Counts& cell : cells) ++buckets[bucket_of(cell)];
  Lines lines = {.axis = axis, .lowest = lowest[axis], .highest = highest[axis]};
  int32_t begin = 0;
  for (int bucket = 0; bucket < static_cast<int>(buckets.size()); ++bucket) {
    if (buckets[bucket] == 0) continue;
    lines.ranges.push_back({begin, begin + buckets[bucket]});
    Counts& counts = lines.counts.emplace_back();
    counts[slow] = lowest[slow] + bucket / row;
    counts[fast] = lowest[fast] + bucket % row;
    buckets[bucket] = begin;
    begin = lines.ranges.back().end;
  }

  lines.members.resize(cells.size());
  for (int32_t cell = 0; cell < static_cast<int32_t>(cells.size()); ++cell) {
    lines.members[buckets[bucket_of(cells[cell])]++] = {cell, cells[cell][axis]};
  }
  const auto by_place = [](Lines::Member a, Lines::Member b) { return a.place < b.place; };
  for (const Lines::Range& range : lines.ranges) {
    const auto first = lines.members.begin() + range.begin;
    const auto last = lines.members.begin() + range.end;
    if (!std::is_sorted(first, last, by_place)) std::stable_sort(first, last, by_place);
  }
  return lines;
}

}  // namespace

std::vector<Lines> GroupAlong(absl::Span<const Slot> axes, absl::Span<const Counts> cells) {
  std::vector<Lines> chain;
  for (Slot axis : axes) {
    chain.push_back(LinesAlong(axis, cells));
    cells = chain.back().counts;
  }
  return chain;
}

}  // namespace permea
