#include "core/sampler/kernel/visited_sites.h"

#include <algorithm>
#include <limits>

#include "core/lattice/lattices.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/sampler/kernel/visited_sites.cc"
#include "hwy/foreach_target.h"  // must precede highway.h
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace permea::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr int kRow = VisitedSites::kRow;

using ByteTag = hn::CappedTag<uint8_t, kRow>;
using Bytes = hn::Vec<ByteTag>;
using Point = std::array<int16_t, kLargestDimension>;

// A byte has a bit for each of this many directions, so a lattice with more needs two passes.
constexpr int kDirectionsInAPass = 8;

// Byte i of an axis's word marks the directions of one pass that add i - 1 to that coordinate.
constexpr std::array<uint32_t, kLargestDimension> DirectionsByMove(const Lattice& lattice,
                                                                   int first) {
  std::array<uint32_t, kLargestDimension> words = {};
  for (int d = first; d < std::min(first + kDirectionsInAPass, lattice.directions()); ++d) {
    for (int axis = 0; axis < lattice.dimension; ++axis) {
      words[axis] |= 1u << (d - first + 8 * (lattice.Move(d, axis) + 1));
    }
  }
  return words;
}

// `offset` is a site's coordinate less the endpoint's, plus 1. The result has a bit for each
// direction that could lead to the site, as far as this axis can tell.
HWY_INLINE Bytes DirectionsTo(uint32_t by_offset, Bytes offset) {
  const ByteTag d;
  const Bytes index = hn::Min(offset, hn::Set(d, 3));
#if HWY_TARGET == HWY_SCALAR
  return hn::Set(d, by_offset >> 8 * hn::GetLane(index));
#else
  const hn::Repartition<uint32_t, ByteTag> words;
  return hn::TableLookupBytes(hn::BitCast(d, hn::Set(words, by_offset)), index);
#endif
}

// Returns the directions that lead from an endpoint onto the sites that `wanted` marks in the rows
// of one or more stretches. Bytes wrap, so all those sites must be within 254 steps.
template <const Lattice& kLattice, size_t Stretches, int kFirstDirection = 0>
HWY_INLINE int Blocked(const Point& end, const std::array<const uint8_t*, Stretches>& rows,
                       const uint8_t* wanted_in_first) {
  const ByteTag d;
  constexpr std::array kByMove = DirectionsByMove(kLattice, kFirstDirection);
  Bytes found = hn::Zero(d);
  for (size_t i = 0; i < kRow; i += hn::Lanes(d)) {
#pragma GCC unroll 2
    for (size_t stretch = 0; stretch < Stretches; ++stretch) {
      Bytes directions = stretch == 0 ? hn::LoadU(d, wanted_in_first + i) : hn::Set(d, 0xff);
#pragma GCC unroll 4
      for (int axis = 0; axis < kLattice.dimension; ++axis) {
        const Bytes sites = hn::LoadU(d, rows[stretch] + axis * kRow + i);
        const Bytes offset = hn::Sub(sites, hn::Set(d, static_cast<uint8_t>(end[axis] - 1)));
        directions = hn::And(directions, DirectionsTo(kByMove[axis], offset));
      }
      found = hn::Or(found, directions);
    }
  }
#if HWY_TARGET == HWY_SCALAR
  int blocked = hn::GetLane(found);
#else
  // Each direction leads to one site at most, so adding the lanes joins their bits.
  int blocked =
      hn::GetLane(hn::SumOfLanes(hn::Repartition<uint64_t, ByteTag>(), hn::SumsOf8(found)));
#endif
  if constexpr (constexpr int kNext = kFirstDirection + kDirectionsInAPass;
                kNext < kLattice.directions()) {
    blocked |= Blocked<kLattice, Stretches, kNext>(end, rows, wanted_in_first)
               << kDirectionsInAPass;
  }
  return blocked;
}

// A mask that, read from index kRow - count on, marks the first `count` sites of a row.
constexpr std::array<uint8_t, 2 * kRow> kFirstSites = [] {
  std::array<uint8_t, 2 * kRow> marks = {};
  std::fill_n(marks.begin(), kRow, 0xff);
  return marks;
}();

template <const Lattice& kLattice>
HWY_INLINE Point EndOf(const std::array<int32_t*, kLargestDimension>& ends, int walk) {
  Point end = {};
#pragma GCC unroll 4
  for (int axis = 0; axis < kLattice.dimension; ++axis) end[axis] = ends[axis][walk];
  return end;
}

// Returns a lower bound on the number of steps from the point into the box.
template <const Lattice& kLattice>
HWY_INLINE int StepsTo(const VisitedSites::Box& box, const Point& point) {
  constexpr bool kOneAxisAtATime = kLattice.IsHypercubic();
  int steps = 0;
#pragma GCC unroll 4
  for (int axis = 0; axis < kLattice.dimension; ++axis) {
    const int gap = std::max({box.low[axis] - point[axis], point[axis] - box.high[axis], 0});
    steps = kOneAxisAtATime ? steps + gap : std::max(steps, gap);
  }
  return steps;
}

// How many of a stretch's two rows can touch an endpoint.
template <const Lattice& kLattice>
constexpr int kRowsToTest = kLattice.IsBipartite() ? 1 : 2;

template <const Lattice& kLattice, bool kHasFinished>
void ExtendRecent(const Swarm& swarm, uint8_t* growing, const uint8_t* finished,
                  const int32_t* parent, int32_t* blocked) {
  constexpr int kHalf = kLattice.dimension * kRow;
  const int place = swarm.length % VisitedSites::kStretch;
  const int own = place % 2 * kHalf + place / 2;
  const int32_t missing = kLattice.MissingDirections(swarm.length);
  const std::array<int32_t*, kLargestDimension> ends = swarm.end;
  for (int walk = 0, size = swarm.size; walk < size; ++walk, growing += 2 * kHalf) {
    const Point end = EndOf<kLattice>(ends, walk);
    int32_t found = missing;
#pragma GCC unroll 2
    for (int i = 0; i < kRowsToTest<kLattice>; ++i) {
      // The row of the vertex before the endpoint comes first.
      const int row = (place + 1 + i) % 2 * kHalf;
      const uint8_t* wanted = &kFirstSites[kRow - (place + 1 - i) / 2];
      if constexpr (kHasFinished) {
        const uint8_t* previous = finished + parent[walk] * 2 * kHalf;
        found |= Blocked<kLattice, 2>(end, {growing + row, previous + row}, wanted);
      } else {
        found |= Blocked<kLattice, 1>(end, {growing + row}, wanted);
      }
    }
    blocked[walk] = found;
#pragma GCC unroll 4
    for (int axis = 0; axis < kLattice.dimension; ++axis) growing[own + axis * kRow] = end[axis];
  }
}

// Tests one walk against the generations from `top` down, and returns its distance from them.
template <const Lattice& kLattice>
HWY_INLINE int TestOldStretches(const Swarm& swarm, int walk,
                                const VisitedSites::Generation* generations, int top, int stretch,
                                int32_t& blocked) {
  constexpr int kHalf = kLattice.dimension * kRow;
  const Point end = EndOf<kLattice>(swarm.end, walk);
  int nearest = std::numeric_limits<int>::max();
  for (int generation = top; generation >= 0; --generation) {
    const VisitedSites::Outline& outline = generations[generation].outlines[stretch];
    const int rest = StepsTo<kLattice>(outline.box_with_ancestors, end);
    // A bound of a few steps saves more than a closer look would.
    if (rest >= std::clamp(nearest, 2, 4)) return std::min(nearest, rest);
    const int distance = StepsTo<kLattice>(outline.box, end);
    nearest = std::min(nearest, distance);
    for (int i = 0; distance <= 1 && i < kRowsToTest<kLattice>; ++i) {
      const uint8_t* row =
          &generations[generation].sites[(2 * stretch + (swarm.length + 1 + i) % 2) * kHalf];
      blocked |= Blocked<kLattice, 1>(end, {row}, kFirstSites.data());
    }
    stretch = outline.parent;
  }
  return nearest;
}

template <const Lattice& kLattice>
void ExtendOn(const Swarm& swarm, uint8_t* growing, const VisitedSites::Generation* generations,
              const int32_t* parent, int32_t* clear_until, int32_t* near, int32_t* blocked) {
  const int length = swarm.length;
  const int last = length / VisitedSites::kStretch - 1;
  if (last < 0) return ExtendRecent<kLattice, false>(swarm, growing, nullptr, parent, blocked);
  ExtendRecent<kLattice, true>(swarm, growing, generations[last].sites.data(), parent, blocked);
  if (last == 0) return;
  int count = 0;
  for (int walk = 0, size = swarm.size; walk < size; ++walk) {
    near[count] = walk;
    count += clear_until[walk] < length;
  }
  for (int i = 0; i < count; ++i) {
    const int walk = near[i];
    const int stretch = generations[last].outlines[parent[walk]].parent;
    clear_until[walk] =
        length - 2 +
        TestOldStretches<kLattice>(swarm, walk, generations, last - 1, stretch, blocked[walk]);
  }
}

void ExtendInLanes(const Swarm& swarm, uint8_t* growing,
                   const VisitedSites::Generation* generations, const int32_t* parent,
                   int32_t* clear_until, int32_t* near, int32_t* blocked) {
  const auto extend =
      ForLattice(*swarm.lattice, []<const Lattice & kLattice>() { return &ExtendOn<kLattice>; });
  extend(swarm, growing, generations, parent, clear_until, near, blocked);
}

}  // namespace
}  // namespace permea::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permea {

HWY_EXPORT(ExtendInLanes);

VisitedSites::VisitedSites(const Surroundings& surroundings, Swarm& swarm, int capacity)
    : surroundings_(surroundings),
      swarm_(swarm),
      stride_(kStretch * (swarm.lattice->dimension + surroundings.mark_bytes)),
      growing_(hwy::AllocateAligned<uint8_t>(capacity * stride_)),
      parent_(swarm.columns.Add()),
      clear_until_(swarm.columns.Add()) {}

double VisitedSites::BytesPerWalk(const Model& model, int length) {
  const Surroundings surroundings(model);
  const double stretch = kStretch * (model.dimension() + surroundings.mark_bytes) +
                         sizeof(Outline) +
                         (surroundings.probes.empty() ? 0 : sizeof(Nearby) / Nearby::kCount);
  return (static_cast<double>(length) / kStretch + 1) * stretch;
}

void VisitedSites::Extend(int32_t* blocked, bool polar) {
  if (!surroundings_.probes.empty()) return Survey(blocked, polar);
  if (swarm_.length > 0 && swarm_.length % kStretch == 0) FinishStretches();
  near_.resize(std::max<size_t>(near_.size(), swarm_.size));
  HWY_DYNAMIC_DISPATCH(ExtendInLanes)
  (swarm_, growing_.get(), generations_.data(), parent_, clear_until_, near_.data(), blocked);
}

void VisitedSites::FinishStretches() {
  const size_t index = swarm_.length / kStretch - 1;
  if (index == generations_.size()) generations_.emplace_back();
  Generation& generation = generations_[index];
  generation.sites.assign(&growing_[0], &growing_[swarm_.size * stride_]);
  generation.outlines.resize(swarm_.size);
  for (int walk = 0; walk < swarm_.size; ++walk) {
    Outline& outline = generation.outlines[walk];
    for (int axis = 0; axis < swarm_.lattice->dimension; ++axis) {
      // Counted from here, the stretch's coordinates do not wrap.
      const int base = swarm_.end[axis][walk] - kStretch;
      const uint8_t* even = &growing_[walk * stride_ + axis * kRow];
      const uint8_t* odd = even + stride_ / 2;
      uint8_t low = 0xff;
      uint8_t high = 0;
      for (int i = 0; i < kRow; ++i) {
        const uint8_t first = even[i] - base;
        const uint8_t second = odd[i] - base;
        low = std::min(low, std::min(first, second));
        high = std::max(high, std::max(first, second));
      }
      outline.box.low[axis] = base + low;
      outline.box.high[axis] = base + high;
    }
    outline.box_with_ancestors = outline.box;
    if (index > 0) {
      outline.parent = parent_[walk];
      const Box& older = generations_[index - 1].outlines[outline.parent].box_with_ancestors;
      for (int axis = 0; axis < kLargestDimension; ++axis) {
        outline.box_with_ancestors.low[axis] = std::min(outline.box.low[axis], older.low[axis]);
        outline.box_with_ancestors.high[axis] = std::max(outline.box.high[axis], older.high[axis]);
      }
    }
    parent_[walk] = walk;
    clear_until_[walk] = 0;
  }
}

}  // namespace permea
#endif  // HWY_ONCE
