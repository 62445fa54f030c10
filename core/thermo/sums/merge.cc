#include "core/thermo/sums/merge.h"

#include <algorithm>
#include <limits>

// Highway includes this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/thermo/sums/merge.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace permea::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using LaneTag = hn::CappedTag<double, kFewestVariants>;

// Merges one vector of variants. The loops over quantities unroll, which keeps the sums in
// registers.
template <int kKnown>
HWY_INLINE void MergeVariants(const Term* terms, size_t count, int variants, int variant,
                              double* sum) {
  const LaneTag tag;
  using Vector = hn::Vec<LaneTag>;
  Vector sums[ChannelsFor(kKnown + 1)];
#pragma GCC unroll 21
  for (Vector& channel : sums) channel = hn::Zero(tag);

  for (const Term* term = terms; term != terms + count; ++term) {
    const double* cell = term->channels + variant;
    const Vector weight = hn::Mul(hn::Set(tag, term->factor), hn::LoadU(tag, cell));
    sums[0] = hn::Add(sums[0], weight);
    Vector weighted[kKnown + 1];  // distances times the weight
#pragma GCC unroll 5
    for (int i = 0; i <= kKnown; ++i) {
      Vector distance = hn::Set(tag, term->offset[i]);
      if (i < kKnown)
        distance = hn::Add(distance, hn::LoadU(tag, cell + MeanChannel(i) * variants));
      weighted[i] = hn::Mul(weight, distance);
      sums[MeanChannel(i)] = hn::Add(sums[MeanChannel(i)], weighted[i]);
#pragma GCC unroll 5
      for (int j = 0; j <= i; ++j) {
        const int channel = CovarianceChannel(j, i);
        Vector product = hn::Mul(weighted[j], distance);
        if (i < kKnown)
          product = hn::MulAdd(weight, hn::LoadU(tag, cell + channel * variants), product);
        sums[channel] = hn::Add(sums[channel], product);
      }
    }
  }

  sum += variant;
  hn::StoreU(sums[0], tag, sum);
  // Where there are only gaps, variants have no weight, and their moments come out as 0.
  const Vector inverse =
      hn::Div(hn::Set(tag, 1), hn::Max(sums[0], hn::Set(tag, std::numeric_limits<double>::min())));
  Vector mean[kKnown + 1];
#pragma GCC unroll 5
  for (int i = 0; i <= kKnown; ++i) {
    mean[i] = hn::Mul(sums[MeanChannel(i)], inverse);
    hn::StoreU(mean[i], tag, sum + MeanChannel(i) * variants);
#pragma GCC unroll 5
    for (int j = 0; j <= i; ++j) {
      const int channel = CovarianceChannel(j, i);
      hn::StoreU(hn::NegMulAdd(mean[i], mean[j], hn::Mul(sums[channel], inverse)), tag,
                 sum + channel * variants);
    }
  }
}

// Follows MergeVariants(), whose sum of the weights it reads.
HWY_INLINE void MergeSizes(const Term* terms, size_t count, const Table& input, int variant,
                           double* sum) {
  const LaneTag tag;
  const int variants = input.variants;
  const int first = ChannelsFor(static_cast<int>(input.known.size()) + 1);
  const auto total =
      hn::Max(hn::LoadU(tag, sum + variant), hn::Set(tag, std::numeric_limits<double>::min()));
  for (int i = 0; i < input.sizes; ++i) {
    const int place = (input.first_size_channel() + i) * variants;
    auto size = hn::Zero(tag);
    for (const Term* term = terms; term != terms + count; ++term) {
      const double* cell = term->channels + variant;
      const auto weight = hn::Mul(hn::Set(tag, term->factor), hn::LoadU(tag, cell));
      size = hn::MulAdd(weight, hn::LoadU(tag, cell + place), size);
    }
    hn::StoreU(hn::Div(size, total), tag, sum + (first + i) * variants + variant);
  }
}

template <int kKnown = 0>
HWY_INLINE void MergeKnowing(const Term* terms, size_t count, const Table& input, double* sum) {
  if constexpr (kKnown + 1 < kSlotCount) {
    if (input.known.size() > kKnown) return MergeKnowing<kKnown + 1>(terms, count, input, sum);
  }
  const int variants = input.variants;
  const int width = static_cast<int>(hn::Lanes(LaneTag()));
  for (int next = 0; next < variants; next += width) {
    // The last vector overlaps the one before.
    const int variant = std::min(next, variants - width);
    MergeVariants<kKnown>(terms, count, variants, variant, sum);
    if (input.sizes > 0) MergeSizes(terms, count, input, variant, sum);
  }
}

void MergeAllVariants(const Term* terms, size_t count, const Table& input, double* sum) {
  MergeKnowing(terms, count, input, sum);
}

}  // namespace permea::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permea {

HWY_EXPORT(MergeAllVariants);

void MergeTerms(const Term* terms, size_t count, const Table& input, double* sum) {
  HWY_DYNAMIC_DISPATCH(MergeAllVariants)(terms, count, input, sum);
}

}  // namespace permea
#endif
