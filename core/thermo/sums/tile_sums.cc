#include "core/thermo/sums/tile_sums.h"

#include <algorithm>

// Highway includes this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/thermo/sums/tile_sums.cc"
#include "hwy/cache_control.h"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace permea::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Doubles = hn::CappedTag<double, kTileSize>;
using Floats = hn::CappedTag<float, kTileSize>;

// Tiles of one line are summed this many at a time.
constexpr int kLongestRun = 16;
constexpr int kTilesAhead = 32;
// Tiles lie in order, so prefetching them pays only in more memory than this.
constexpr size_t kCacheBytes = 4 << 20;

// A sum for each place in a tile, which are added up only at the end.
template <typename T>
using Places = std::array<T, kTileSize>;

// The weights of a run's bins, times their offset to the powers 0, 1 and 2.
using RunWeights = std::array<std::array<float, kLongestRun * kTileSize>, 3>;

// Adds a run's sums of the powers 0, 1 and 2 of its first offset; the other offsets are constant.
template <typename Tag, typename Row>
HWY_INLINE void AddRun(Tag tag, hn::Vec<Tag> zeroth, hn::Vec<Tag> first, hn::Vec<Tag> second,
                       const TileTerm& term, int lane, RawMoments<Row>& moments) {
  const auto add = [&](int channel, hn::Vec<Tag> sum, int times) HWY_ATTR {
    auto* to = moments[channel].data() + lane;
    const auto factor = hn::Set(tag, static_cast<hn::TFromD<Tag>>(times));
    hn::StoreU(hn::MulAdd(factor, sum, hn::LoadU(tag, to)), tag, to);
  };
  add(0, zeroth, 1);
  add(MeanChannel(0), first, 1);
  add(CovarianceChannel(0, 0), second, 1);
#pragma GCC unroll 2
  for (int i = 1; i < 3; ++i) {
    add(MeanChannel(i), zeroth, term.offset[i]);
    add(CovarianceChannel(0, i), first, term.offset[i]);
    add(CovarianceChannel(i, i), zeroth, term.offset[i] * term.offset[i]);
  }
  add(CovarianceChannel(1, 2), zeroth, term.offset[1] * term.offset[2]);
}

HWY_INLINE void AddCounts(const Tiles& tiles, absl::Span<const TileTerm> run,
                          const Places<double>& steps, RawMoments<Places<double>>& moments) {
  const Doubles tag;
  for (int i = 0; i < kTileSize; i += static_cast<int>(hn::Lanes(tag))) {
    const auto step = hn::LoadU(tag, &steps[i]);
    const auto place = hn::Iota(tag, i);
    auto zeroth = hn::Zero(tag), first = zeroth, second = zeroth;
    for (const TileTerm& term : run) {
      const auto factor = hn::Mul(hn::Set(tag, term.factor), step);
      const auto offset = hn::Add(hn::Set(tag, term.offset[0]), place);
      const auto count = hn::Mul(factor, hn::LoadU(tag, &tiles.counts[term.tile].count[i]));
      zeroth = hn::Add(zeroth, count);
      first = hn::MulAdd(count, offset, first);
      second = hn::MulAdd(hn::Mul(count, offset), offset, second);
    }
    AddRun(tag, zeroth, first, second, run.front(), i, moments);
  }
}

// Sets weights[0] to the weights of the run's bins.
HWY_INLINE void Weigh(const Tiles& tiles, absl::Span<const TileTerm> run,
                      const Places<double>& steps, RunWeights& weights) {
  const Doubles tag;
  const hn::Rebind<float, Doubles> narrow;
  for (size_t t = 0; t < run.size(); ++t) {
    for (int i = 0; i < kTileSize; i += static_cast<int>(hn::Lanes(tag))) {
      const auto factor = hn::Mul(hn::Set(tag, run[t].factor), hn::LoadU(tag, &steps[i]));
      const auto weight = hn::Mul(factor, hn::LoadU(tag, &tiles.supports[run[t].tile].filled[i]));
      hn::StoreU(hn::DemoteTo(narrow, weight), narrow, &weights[0][t * kTileSize + i]);
    }
  }
}

struct SupportSums {
  RawMoments<Places<float>> unseen;
  Places<float> variance;
  Places<float> heaviest_unseen;
};

// Adds the run's TileSupport to `sums`, and sets weights[1] and weights[2].
HWY_INLINE void AddSupport(const Tiles& tiles, absl::Span<const TileTerm> run, RunWeights& weights,
                           SupportSums& sums) {
  const Floats tag;
  for (int i = 0; i < kTileSize; i += static_cast<int>(hn::Lanes(tag))) {
    const auto place = hn::Iota(tag, i);
    auto variance = hn::LoadU(tag, &sums.variance[i]);
    auto heaviest = hn::LoadU(tag, &sums.heaviest_unseen[i]);
    auto zeroth = hn::Zero(tag), first = zeroth, second = zeroth;
    for (size_t t = 0; t < run.size(); ++t) {
      const TileSupport& tile = tiles.supports[run[t].tile];
      const size_t bin = t * kTileSize + i;
      const auto offset = hn::Add(hn::Set(tag, static_cast<float>(run[t].offset[0])), place);
      const auto weight = hn::LoadU(tag, &weights[0][bin]);
      const auto once = hn::Mul(weight, offset);
      const auto twice = hn::Mul(once, offset);
      hn::StoreU(once, tag, &weights[1][bin]);
      hn::StoreU(twice, tag, &weights[2][bin]);
      const auto unseen = hn::LoadU(tag, &tile.unseen[i]);
      zeroth = hn::MulAdd(weight, unseen, zeroth);
      first = hn::MulAdd(once, unseen, first);
      second = hn::MulAdd(twice, unseen, second);
      variance = hn::MulAdd(hn::Mul(weight, hn::LoadU(tag, &tile.variance[i])), weight, variance);
      heaviest = hn::Max(heaviest, hn::Mul(weight, hn::LoadU(tag, &tile.heaviest_unseen[i])));
    }
    hn::StoreU(variance, tag, &sums.variance[i]);
    hn::StoreU(heaviest, tag, &sums.heaviest_unseen[i]);
    AddRun(tag, zeroth, first, second, run.front(), i, sums.unseen);
  }
}

// Adds two vectors of replicates at a time, since three sums alone would wait for each other.
HWY_INLINE void AddChanges(const Tiles& tiles, absl::Span<const TileTerm> run,
                           const RunWeights& weights, TileSums& sums) {
  const Floats tag;
  const int width = static_cast<int>(hn::Lanes(tag));
  const size_t stride = tiles.padded_replicates;
  for (int lane = 0; lane < tiles.padded_replicates; lane += 2 * width) {
    const float* changes = &tiles.changes[run.front().tile * stride * kTileSize + lane];
    hn::Vec<Floats> low[3] = {hn::Zero(tag), hn::Zero(tag), hn::Zero(tag)};
    hn::Vec<Floats> high[3] = {hn::Zero(tag), hn::Zero(tag), hn::Zero(tag)};
    for (size_t bin = 0; bin < run.size() * kTileSize; ++bin, changes += stride) {
#pragma GCC unroll 3
      for (int power = 0; power < 3; ++power) {
        const auto weight = hn::Set(tag, weights[power][bin]);
        low[power] = hn::MulAdd(weight, hn::LoadU(tag, changes), low[power]);
        high[power] = hn::MulAdd(weight, hn::LoadU(tag, changes + width), high[power]);
      }
    }
    AddRun(tag, low[0], low[1], low[2], run.front(), lane, sums.changes);
    AddRun(tag, high[0], high[1], high[2], run.front(), lane + width, sums.changes);
  }
}

// Returns the leading terms whose tiles follow each other in one line, and are all faint or none.
HWY_INLINE absl::Span<const TileTerm> FirstRun(absl::Span<const TileTerm> terms) {
  const TileTerm& head = terms.front();
  int size = 1;
  while (size < std::min<int>(kLongestRun, terms.size()) && terms[size].tile == head.tile + size &&
         terms[size].offset[1] == head.offset[1] && terms[size].offset[2] == head.offset[2] &&
         terms[size].faint == head.faint) {
    ++size;
  }
  return terms.first(size);
}

HWY_INLINE void Prefetch(const Tiles& tiles, const TileTerm& term) {
  hwy::Prefetch(&tiles.counts[term.tile]);
  if (term.faint) return;
  const TileSupport& support = tiles.supports[term.tile];
  hwy::Prefetch(&support.filled);
  hwy::Prefetch(&support.variance);
  hwy::Prefetch(&support.heaviest_unseen);
  const size_t size = size_t{kTileSize} * tiles.padded_replicates;
  for (size_t i = 0; i < size; i += kReplicateBlock) {
    hwy::Prefetch(&tiles.changes[term.tile * size + i]);
  }
}

TileSums SumAllTiles(const Tiles& tiles, absl::Span<const TileTerm> terms,
                     const Places<double>& steps) {
  TileSums sums = {};
  RawMoments<Places<double>> counts = {};
  SupportSums support = {};
  RunWeights weights;
  // The tiles are prefetched, since runs are too short for the processor to see them coming.
  const bool cached = tiles.changes.size() * sizeof(float) < kCacheBytes;
  const TileTerm* fetched = cached ? terms.end() : terms.begin();
  while (!terms.empty()) {
    for (; fetched != terms.end() && fetched - terms.begin() < kTilesAhead; ++fetched) {
      Prefetch(tiles, *fetched);
    }
    const absl::Span<const TileTerm> run = FirstRun(terms);
    terms.remove_prefix(run.size());
    AddCounts(tiles, run, steps, counts);
    if (run.front().faint) continue;
    Weigh(tiles, run, steps, weights);
    AddSupport(tiles, run, weights, support);
    AddChanges(tiles, run, weights, sums);
  }
  for (int i = 0; i < kTileSize; ++i) {
    for (int channel = 0; channel < ChannelsFor(3); ++channel) {
      sums.count[channel] += counts[channel][i];
      sums.unseen[channel] += support.unseen[channel][i];
    }
    sums.variance += support.variance[i];
    sums.heaviest_unseen = std::max(sums.heaviest_unseen, support.heaviest_unseen[i]);
  }
  return sums;
}

}  // namespace permea::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permea {

HWY_EXPORT(SumAllTiles);

TileSums SumTiles(const Tiles& tiles, absl::Span<const TileTerm> terms,
                  const std::array<double, kTileSize>& steps) {
  return HWY_DYNAMIC_DISPATCH(SumAllTiles)(tiles, terms, steps);
}

}  // namespace permea
#endif
