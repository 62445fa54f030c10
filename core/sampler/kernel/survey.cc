// The part of VisitedSites that finds the surroundings of each walk's endpoint.
#include <algorithm>
#include <bit>
#include <limits>

#include "core/sampler/guide/anticipation.h"
#include "core/sampler/guide/plan.h"
#include "core/sampler/kernel/visited_sites.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/sampler/kernel/survey.cc"
#include "hwy/foreach_target.h"  // must precede highway.h
#include "hwy/highway.h"

#ifndef PERMEA_CORE_SAMPLER_KERNEL_SURVEY_TYPES_
#define PERMEA_CORE_SAMPLER_KERNEL_SURVEY_TYPES_
namespace permea {
namespace {

// One test of one row of each stretch.
struct RowTest {
  // Byte i of an axis's word marks the sites of the probe whose offset on that axis is i - kReach.
  std::array<uint64_t, kLargestDimension> by_offset;
  int row;    // where its first coordinate begins in a stretch
  int marks;  // and where its marks do, or -1
  int grown;  // how many of its sites the unfinished stretch has
  int byte;   // of the surroundings
};

struct SurveyWork {
  std::vector<RowTest> tests;
  const uint8_t* growing;
  size_t stride;
  const int32_t* parent;  // null before the first stretch is finished
  const VisitedSites::Nearby* nearby;
  const int32_t* first_nearby;
};

}  // namespace
}  // namespace permea
#endif  // PERMEA_CORE_SAMPLER_KERNEL_SURVEY_TYPES_

HWY_BEFORE_NAMESPACE();
namespace permea::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr int kRow = VisitedSites::kRow;
constexpr int kReach = Surroundings::kReach;
using Nearby = VisitedSites::Nearby;
using ByteTag = hn::CappedTag<uint8_t, kRow>;
using Bytes = hn::Vec<ByteTag>;

// Returns a bit for each of the boxes that holds the point.
template <int kDimension>
HWY_INLINE uint32_t BoxesAround(const Nearby& boxes, const Site& point) {
  const hn::CappedTag<int16_t, Nearby::kCount> d;
  uint32_t bits = 0;
  for (size_t i = 0; i < Nearby::kCount; i += hn::Lanes(d)) {
    auto outside = hn::Zero(d);  // is negative there
#pragma GCC unroll 4
    for (int axis = 0; axis < kDimension; ++axis) {
      const auto place = hn::Set(d, static_cast<int16_t>(point[axis]));
      outside = hn::Or(outside, hn::SaturatedSub(place, hn::LoadU(d, &boxes.low[axis][i])));
      outside = hn::Or(outside, hn::SaturatedSub(hn::LoadU(d, &boxes.high[axis][i]), place));
    }
    std::array<uint8_t, 8> inside = {};
    hn::StoreMaskBits(d, hn::Gt(outside, hn::Set(d, -1)), inside.data());
    bits |= (inside[0] | inside[1] << 8) << i;
  }
  return bits;
}

// `offset` is a site's coordinate less the endpoint's, plus kReach.
HWY_INLINE Bytes SitesAt(uint64_t by_offset, Bytes offset) {
  const ByteTag d;
  const Bytes index = hn::Min(offset, hn::Set(d, 2 * kReach + 1));
#if HWY_TARGET == HWY_SCALAR
  return hn::Set(d, by_offset >> 8 * hn::GetLane(index));
#else
  const hn::Repartition<uint64_t, ByteTag> words;
  return hn::TableLookupBytes(hn::BitCast(d, hn::Set(words, by_offset)), index);
#endif
}

// Returns the union of the bits of all lanes.
HWY_INLINE uint32_t Union(Bytes bytes) {
#if HWY_TARGET == HWY_SCALAR
  return hn::GetLane(bytes);
#else
  HWY_ALIGN std::array<uint64_t, kRow / 8> words = {};
  const hn::Repartition<uint64_t, ByteTag> d;
  hn::Store(hn::BitCast(d, bytes), d, words.data());
  uint64_t all = words[0] | words[1] | words[2] | words[3];
  all |= all >> 32;
  all |= all >> 16;
  return (all | all >> 8) & 0xff;
#endif
}

// The first of the stretches is the unfinished one.
template <int kDimension>
HWY_INLINE uint32_t Test(const RowTest& test, const Site& end, const uint8_t* const* stretches,
                         int count) {
  const ByteTag d;
  Bytes found = hn::Zero(d);
  for (size_t i = 0; i < kRow; i += hn::Lanes(d)) {
    Bytes wanted = hn::VecFromMask(d, hn::Lt(hn::Iota(d, i), hn::Set(d, test.grown)));
    for (int k = 0; k < count; ++k) {
      if (test.marks >= 0) wanted = hn::And(wanted, hn::LoadU(d, stretches[k] + test.marks + i));
#pragma GCC unroll 4
      for (int axis = 0; axis < kDimension; ++axis) {
        const Bytes sites = hn::LoadU(d, stretches[k] + test.row + axis * kRow + i);
        const Bytes offset = hn::Sub(sites, hn::Set(d, static_cast<uint8_t>(end[axis] - kReach)));
        wanted = hn::And(wanted, SitesAt(test.by_offset[axis], offset));
      }
      found = hn::Or(found, wanted);
      wanted = hn::Set(d, 0xff);
    }
  }
  return Union(found);
}

template <int kDimension>
void SurveyIn(const SurveyWork& work, const SwarmView walks) {
  std::array<const uint8_t*, kLongestWalk / VisitedSites::kStretch + 1> stretches;
  for (int walk = 0; walk < walks.size; ++walk) {
    Site end = {};
#pragma GCC unroll 4
    for (int axis = 0; axis < kDimension; ++axis) end[axis] = walks.end[axis][walk];
    int count = 0;
    stretches[count++] = work.growing + walk * work.stride;
    if (work.parent != nullptr) {
      const int32_t* range = work.first_nearby + work.parent[walk];
      for (const Nearby* boxes = work.nearby + range[0]; boxes != work.nearby + range[1]; ++boxes) {
        for (uint32_t left = BoxesAround<kDimension>(*boxes, end); left != 0; left &= left - 1) {
          stretches[count++] = boxes->sites[std::countr_zero(left)];
        }
      }
    }
    for (int word = 0; word < walks.surrounding_words; ++word) walks.surroundings[word][walk] = 0;
    for (const RowTest& test : work.tests) {
      const uint32_t found = Test<kDimension>(test, end, stretches.data(), count);
      walks.surroundings[test.byte / 4][walk] |= static_cast<int32_t>(found << 8 * (test.byte % 4));
    }
  }
}

void SurveyInLanes(const SurveyWork& work, const Swarm& swarm) {
  constexpr std::array kByDimension = {&SurveyIn<2>, &SurveyIn<3>, &SurveyIn<4>};
  kByDimension[swarm.lattice->dimension - 2](work, swarm);
}

}  // namespace
}  // namespace permea::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permea {
namespace {

HWY_EXPORT(SurveyInLanes);

std::vector<RowTest> RowTests(const Surroundings& surroundings, const Swarm& swarm, int half) {
  constexpr int kRow = VisitedSites::kRow;
  const int dimension = swarm.lattice->dimension;
  const int place = swarm.length % VisitedSites::kStretch;
  std::vector<RowTest> tests;
  for (int byte = 0; byte < std::ssize(surroundings.probes); ++byte) {
    const Surroundings::Probe& probe = surroundings.probes[byte];
    RowTest test = {.byte = byte};
    for (size_t bit = 0; bit < probe.offsets.size(); ++bit) {
      for (int axis = 0; axis < dimension; ++axis) {
        const int offset = probe.offsets[bit][axis] + Surroundings::kReach;
        test.by_offset[axis] |= uint64_t{1} << (8 * offset + bit);
      }
    }
    for (int steps_back : {0, 1}) {
      if (!probe.parities[steps_back]) continue;
      const int parity = (place + steps_back) % 2;
      test.row = parity * half;
      test.marks = probe.marks < 0 ? -1 : test.row + (dimension + probe.marks) * kRow;
      test.grown = (place + 1 - parity) / 2;
      tests.push_back(test);
    }
  }
  return tests;
}

int LastDirection(const Swarm& swarm, int walk) {
  return swarm.history[walk] & ((1 << DirectionBits(*swarm.lattice)) - 1);
}

}  // namespace

void VisitedSites::Survey(int32_t* blocked, bool polar) {
  const int length = swarm_.length;
  if (surroundings_.marks_edges && length > 0) MarkLastEdges();
  if (length > 0 && length % kStretch == 0) {
    FinishStretches();
    ListNearbyStretches();
  }
  const int half = static_cast<int>(stride_) / 2;
  const SurveyWork work = {
      RowTests(surroundings_, swarm_, half),  growing_.get(), stride_,
      length >= kStretch ? parent_ : nullptr, nearby_.data(), first_nearby_.data()};
  HWY_DYNAMIC_DISPATCH(SurveyInLanes)(work, swarm_);

  const SwarmView walks = swarm_;
  const int dimension = walks.lattice->dimension;
  const int32_t all = (1 << walks.lattice->directions()) - 1;
  const int32_t missing = walks.lattice->MissingDirections(length);
  uint8_t* own = &growing_[length % 2 * half + length % kStretch / 2];
  for (int walk = 0; walk < walks.size; ++walk)
    blocked[walk] = (walks.surroundings[0][walk] & all) | missing;
  for (int axis = 0; axis < dimension; ++axis, own += kRow) {
    const int32_t* const end = walks.end[axis];
    for (size_t walk = 0, stride = stride_, size = walks.size; walk < size; ++walk)
      own[walk * stride] = end[walk];
  }
  for (int byte = 0; byte < surroundings_.mark_bytes; ++byte, own += kRow) {
    for (int walk = 0; walk < walks.size; ++walk) {
      const int arrival = length > 0 ? 1 << LastDirection(swarm_, walk) : 0;
      own[walk * stride_] = surroundings_.marks_edges ? arrival >> 8 * byte : polar ? 0 : 0xff;
    }
  }
}

// Gives the vertex before the endpoint the edge by which the trail left it.
void VisitedSites::MarkLastEdges() {
  const int vertex = swarm_.length - 1;
  uint8_t* const marks = &growing_[vertex % 2 * stride_ / 2 + swarm_.lattice->dimension * kRow +
                                   vertex % kStretch / 2];
  for (int walk = 0; walk < swarm_.size; ++walk) {
    const int back = LastDirection(swarm_, walk) ^ 1;
    marks[walk * stride_ + back / 8 * kRow] |= 1 << back % 8;
  }
}

void VisitedSites::ListNearbyStretches() {
  const int dimension = swarm_.lattice->dimension;
  Nearby empty = {};
  for (auto& lows : empty.low) lows.fill(std::numeric_limits<int16_t>::max());
  nearby_.clear();
  first_nearby_ = {0};
  for (int walk = 0; walk < swarm_.size; ++walk) {
    const auto within_reach = [&](const Box& box) {
      int gap = 0;
      for (int axis = 0; axis < dimension; ++axis) {
        const int end = swarm_.end[axis][walk];
        gap = std::max({gap, box.low[axis] - end, end - box.high[axis]});
      }
      return gap < kStretch + Surroundings::kReach;
    };
    int count = 0;
    for (int index = swarm_.length / kStretch - 1, stretch = walk; index >= 0; --index) {
      const Generation& generation = generations_[index];
      const Outline& outline = generation.outlines[stretch];
      if (!within_reach(outline.box_with_ancestors)) break;
      if (within_reach(outline.box)) {
        const int place = count++ % Nearby::kCount;
        Nearby& boxes = place == 0 ? nearby_.emplace_back(empty) : nearby_.back();
        boxes.sites[place] = &generation.sites[stretch * stride_];
        for (int axis = 0; axis < dimension; ++axis) {
          boxes.low[axis][place] = outline.box.low[axis] - Surroundings::kReach;
          boxes.high[axis][place] = outline.box.high[axis] + Surroundings::kReach;
        }
      }
      stretch = outline.parent;
    }
    first_nearby_.push_back(static_cast<int32_t>(nearby_.size()));
  }
}

}  // namespace permea
#endif  // HWY_ONCE
