#include "core/sampler/kernel/site_lists.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "core/lattice/lattices.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/sampler/kernel/site_lists.cc"
#include "hwy/foreach_target.h"  // must precede highway.h
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace permea::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr int kRow = SiteLists::kRow;

using ByteTag = hn::CappedTag<uint8_t, kRow>;
using Bytes = hn::Vec<ByteTag>;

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

// A mask that, read from index kRow - count on, marks the first `count` sites of a row.
constexpr std::array<uint8_t, 2 * kRow> kFirstSites = [] {
  std::array<uint8_t, 2 * kRow> marks = {};
  std::fill_n(marks.begin(), kRow, 0xff);
  return marks;
}();

// Returns the directions that lead from an endpoint onto the sites of one parity. Those fill the
// rows of `whole_parts` parts, and what `wanted_in_last` marks of one more.
template <const Lattice& kLattice, int kFirstDirection = 0>
HWY_INLINE int Blocked(const Site& end, const uint8_t* rows, int whole_parts,
                       const uint8_t* wanted_in_last) {
  const ByteTag d;
  constexpr std::array kByMove = DirectionsByMove(kLattice, kFirstDirection);
  Bytes found = hn::Zero(d);
  for (size_t i = 0; i < kRow; i += hn::Lanes(d)) {
    Bytes directions = hn::LoadU(d, wanted_in_last + i);
    for (int part = whole_parts; part >= 0; --part) {
#pragma GCC unroll 4
      for (int axis = 0; axis < kLattice.dimension; ++axis) {
        const Bytes sites = hn::LoadU(d, rows + (2 * part * kLattice.dimension + axis) * kRow + i);
        const Bytes offset = hn::Sub(sites, hn::Set(d, static_cast<uint8_t>(end[axis] - 1)));
        directions = hn::And(directions, DirectionsTo(kByMove[axis], offset));
      }
      found = hn::Or(found, directions);
      directions = hn::Set(d, 0xff);
    }
  }
#if HWY_TARGET == HWY_SCALAR
  int blocked = hn::GetLane(found);
#else
  // Each direction leads to one site at most, so adding the lanes joins their bits.
  int blocked =
      hn::GetLane(hn::SumOfLanes(hn::Repartition<uint64_t, ByteTag>(), hn::SumsOf8(found)));
#endif
  constexpr int kNext = kFirstDirection + kDirectionsInAPass;
  if constexpr (kNext < kLattice.directions()) {
    blocked |= Blocked<kLattice, kNext>(end, rows, whole_parts, wanted_in_last)
               << kDirectionsInAPass;
  }
  return blocked;
}

template <const Lattice& kLattice>
void ExtendOn(const Swarm& swarm, uint8_t* list, size_t stride, int32_t* blocked) {
  constexpr int kRowsToTest = kLattice.IsBipartite() ? 1 : 2;
  constexpr int kHalf = kLattice.dimension * kRow;
  const int part = swarm.length / SiteLists::kPart;
  const int place = swarm.length % SiteLists::kPart;
  const int own = (2 * part + place % 2) * kHalf + place / 2;
  const int32_t missing = kLattice.MissingDirections(swarm.length);
  const std::array<int32_t*, kLargestDimension> ends = swarm.end;
  for (int walk = 0, size = swarm.size; walk < size; ++walk, list += stride) {
    Site end = {};
#pragma GCC unroll 4
    for (int axis = 0; axis < kLattice.dimension; ++axis) end[axis] = ends[axis][walk];
    int32_t found = missing;
#pragma GCC unroll 2
    for (int i = 0; i < kRowsToTest; ++i) {
      // The row of the vertex before the endpoint comes first.
      found |= Blocked<kLattice>(end, list + (place + 1 + i) % 2 * kHalf, part,
                                 &kFirstSites[kRow - (place + 1 - i) / 2]);
    }
    blocked[walk] = found;
#pragma GCC unroll 4
    for (int axis = 0; axis < kLattice.dimension; ++axis) list[own + axis * kRow] = end[axis];
  }
}

void ExtendInLanes(const Swarm& swarm, uint8_t* lists, size_t stride, int32_t* blocked) {
  const auto extend =
      ForLattice(*swarm.lattice, []<const Lattice & kLattice>() { return &ExtendOn<kLattice>; });
  extend(swarm, lists, stride, blocked);
}

}  // namespace
}  // namespace permea::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permea {

HWY_EXPORT(ExtendInLanes);

SiteLists::SiteLists(const Swarm& swarm, int longest, int capacity)
    : swarm_(swarm),
      stride_(BytesFor(*swarm.lattice, longest)),
      lists_(hwy::AllocateAligned<uint8_t>(capacity * stride_)) {}

void SiteLists::Extend(int32_t* blocked) {
  HWY_DYNAMIC_DISPATCH(ExtendInLanes)(swarm_, lists_.get(), stride_, blocked);
}

void SiteLists::Copy(int from, int to) {
  std::memcpy(&lists_[to * stride_], &lists_[from * stride_],
              std::min(stride_, BytesFor(*swarm_.lattice, swarm_.length + 1)));
}

}  // namespace permea
#endif  // HWY_ONCE
