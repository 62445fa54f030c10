#include "core/sampler/kernel/visited_sites.h"

#include <algorithm>
#include <limits>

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

// `offset` is a site's coordinate less the endpoint's, plus 1. The result has a bit for each
// direction that could lead to the site, as far as this axis can tell.
HWY_INLINE Bytes DirectionsTo(int axis, Bytes offset) {
  const ByteTag d;
  const uint32_t forward = 1u << 2 * axis;
  const uint32_t by_offset = 2 * forward | (0xff & ~(3 * forward)) << 8 | forward << 16;
  const Bytes index = hn::Min(offset, hn::Set(d, 3));
#if HWY_TARGET == HWY_SCALAR
  return hn::Set(d, by_offset >> 8 * hn::GetLane(index));
#else
  const hn::Repartition<uint32_t, ByteTag> words;
  return hn::TableLookupBytes(hn::BitCast(d, hn::Set(words, by_offset)), index);
#endif
}

// The directions that lead from an endpoint onto the sites that `wanted` marks in the rows of one
// or more stretches. Bytes wrap, so all those sites must be within 254 steps.
template <int Dimension, size_t Stretches>
HWY_INLINE int Contacts(const Point& end, const std::array<const uint8_t*, Stretches>& rows,
                        const uint8_t* wanted_in_first) {
  const ByteTag d;
  Bytes found = hn::Zero(d);
  for (size_t i = 0; i < kRow; i += hn::Lanes(d)) {
#pragma GCC unroll 2
    for (size_t stretch = 0; stretch < Stretches; ++stretch) {
      Bytes directions = stretch == 0 ? hn::LoadU(d, wanted_in_first + i) : hn::Set(d, 0xff);
#pragma GCC unroll 4
      for (int axis = 0; axis < Dimension; ++axis) {
        const Bytes sites = hn::LoadU(d, rows[stretch] + axis * kRow + i);
        const Bytes offset = hn::Sub(sites, hn::Set(d, static_cast<uint8_t>(end[axis] - 1)));
        directions = hn::And(directions, DirectionsTo(axis, offset));
      }
      found = hn::Or(found, directions);
    }
  }
#if HWY_TARGET == HWY_SCALAR
  return hn::GetLane(found);
#else
  // Each direction leads to one site at most, so adding the lanes joins their bits.
  return hn::GetLane(hn::SumOfLanes(hn::Repartition<uint64_t, ByteTag>(), hn::SumsOf8(found)));
#endif
}

// From kRow - count on, it marks the first `count` sites of a row.
constexpr std::array<uint8_t, 2 * kRow> kFirstSites = [] {
  std::array<uint8_t, 2 * kRow> marks = {};
  std::fill_n(marks.begin(), kRow, 0xff);
  return marks;
}();

template <int Dimension>
HWY_INLINE Point EndOf(const std::array<int32_t*, kLargestDimension>& ends, int walk) {
  Point end = {};
#pragma GCC unroll 4
  for (int axis = 0; axis < Dimension; ++axis) end[axis] = ends[axis][walk];
  return end;
}

template <int Dimension, bool HasLayer>
void ExtendRecent(const Swarm& swarm, uint8_t* growing, const uint8_t* layer, const int32_t* parent,
                  int32_t* blocked) {
  constexpr int kHalf = Dimension * kRow;
  const int place = swarm.length % VisitedSites::kStretch;
  const int own = place % 2 * kHalf + place / 2;
  const int other = (1 - place % 2) * kHalf;
  const uint8_t* wanted = &kFirstSites[kRow - (place + 1) / 2];
  const std::array<int32_t*, kLargestDimension> ends = swarm.end;
  for (int walk = 0, size = swarm.size; walk < size; ++walk, growing += 2 * kHalf) {
    const Point end = EndOf<Dimension>(ends, walk);
    if constexpr (HasLayer) {
      const uint8_t* previous = layer + parent[walk] * 2 * kHalf;
      blocked[walk] = Contacts<Dimension, 2>(end, {growing + other, previous + other}, wanted);
    } else {
      blocked[walk] = Contacts<Dimension, 1>(end, {growing + other}, wanted);
    }
#pragma GCC unroll 4
    for (int axis = 0; axis < Dimension; ++axis) growing[own + axis * kRow] = end[axis];
  }
}

// Tests one walk against the layers from `top` down, and returns its distance from them.
template <int Dimension>
HWY_INLINE int TestOldLayers(const Swarm& swarm, int walk, const VisitedSites::Layer* layers, int top,
                             int stretch, int32_t& blocked) {
  constexpr int kHalf = Dimension * kRow;
  const Point end = EndOf<Dimension>(swarm.end, walk);
  int nearest = std::numeric_limits<int>::max();
  for (int layer = top; layer >= 0; --layer) {
    const VisitedSites::Outline& outline = layers[layer].outlines[stretch];
    const int rest = outline.box_with_ancestors.DistanceFrom(end, Dimension);
    // A bound of a few steps saves more than a closer look would.
    if (rest >= std::clamp(nearest, 2, 4)) return std::min(nearest, rest);
    const int distance = outline.box.DistanceFrom(end, Dimension);
    nearest = std::min(nearest, distance);
    if (distance <= 1) {
      const uint8_t* row = &layers[layer].sites[(2 * stretch + 1 - swarm.length % 2) * kHalf];
      blocked |= Contacts<Dimension, 1>(end, {row}, kFirstSites.data());
    }
    stretch = outline.parent;
  }
  return nearest;
}

template <int Dimension>
void ExtendIn(const Swarm& swarm, uint8_t* growing, const VisitedSites::Layer* layers,
              const int32_t* parent, int32_t* clear_until, int32_t* near, int32_t* blocked) {
  const int length = swarm.length;
  const int last = length / VisitedSites::kStretch - 1;
  if (last < 0) return ExtendRecent<Dimension, false>(swarm, growing, nullptr, parent, blocked);
  ExtendRecent<Dimension, true>(swarm, growing, layers[last].sites.data(), parent, blocked);
  if (last == 0) return;
  int count = 0;
  for (int walk = 0, size = swarm.size; walk < size; ++walk) {
    near[count] = walk;
    count += clear_until[walk] < length;
  }
  for (int i = 0; i < count; ++i) {
    const int walk = near[i];
    const int stretch = layers[last].outlines[parent[walk]].parent;
    clear_until[walk] =
        length - 2 +
        TestOldLayers<Dimension>(swarm, walk, layers, last - 1, stretch, blocked[walk]);
  }
}

void ExtendInLanes(const Swarm& swarm, uint8_t* growing, const VisitedSites::Layer* layers,
                  const int32_t* parent, int32_t* clear_until, int32_t* near, int32_t* blocked) {
  const auto extend = std::array{ExtendIn<2>, ExtendIn<3>, ExtendIn<4>}[swarm.dimension - 2];
  extend(swarm, growing, layers, parent, clear_until, near, blocked);
}

}  // namespace
}  // namespace permea::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permea {

HWY_EXPORT(ExtendInLanes);

inline int VisitedSites::Box::DistanceFrom(const std::array<int16_t, kLargestDimension>& point,
                                     int dimension) const {
  int distance = 0;
#pragma GCC unroll 4
  for (int axis = 0; axis < dimension; ++axis) {
    distance += std::max({low[axis] - point[axis], point[axis] - high[axis], 0});
  }
  return distance;
}

VisitedSites::VisitedSites(Swarm& swarm, int capacity)
    : swarm_(swarm),
      stride_(kStretch * swarm.dimension),
      growing_(hwy::AllocateAligned<uint8_t>(capacity * stride_)),
      parent_(swarm.columns.Add()),
      clear_until_(swarm.columns.Add()) {}

double VisitedSites::BytesPerWalk(int dimension, int length) {
  return (static_cast<double>(length) / kStretch + 1) * (kStretch * dimension + sizeof(Outline));
}

void VisitedSites::Extend(int32_t* blocked) {
  if (swarm_.length > 0 && swarm_.length % kStretch == 0) FinishStretches();
  near_.resize(std::max<size_t>(near_.size(), swarm_.size));
  HWY_DYNAMIC_DISPATCH(ExtendInLanes)
  (swarm_, growing_.get(), layers_.data(), parent_, clear_until_, near_.data(), blocked);
}

void VisitedSites::FinishStretches() {
  const size_t index = swarm_.length / kStretch - 1;
  if (index == layers_.size()) layers_.emplace_back();
  Layer& layer = layers_[index];
  layer.sites.assign(&growing_[0], &growing_[swarm_.size * stride_]);
  layer.outlines.resize(swarm_.size);
  for (int walk = 0; walk < swarm_.size; ++walk) {
    Outline& outline = layer.outlines[walk];
    for (int axis = 0; axis < swarm_.dimension; ++axis) {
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
      const Box& older = layers_[index - 1].outlines[outline.parent].box_with_ancestors;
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
