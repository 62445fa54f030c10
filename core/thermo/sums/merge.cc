#include "core/thermo/sums/merge.h"

#include <algorithm>
#include <limits>

#include "core/thermo/sums/table.h"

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
#pragma GCC unroll 10
  for (Vector& channel : sums) channel = hn::Zero(tag);

  for (const Term* term = terms; term != terms + count; ++term) {
    const double* cell = term->channels + variant;
    const Vector weight = hn::Mul(hn::Set(tag, term->factor), hn::LoadU(tag, cell));
    sums[0] = hn::Add(sums[0], weight);
    Vector weighted[kKnown + 1];  // distances times the weight
#pragma GCC unroll 3
    for (int i = 0; i <= kKnown; ++i) {
      Vector distance = hn::Set(tag, term->offset[i]);
      if (i < kKnown)
        distance = hn::Add(distance, hn::LoadU(tag, cell + MeanChannel(i) * variants));
      weighted[i] = hn::Mul(weight, distance);
      sums[MeanChannel(i)] = hn::Add(sums[MeanChannel(i)], weighted[i]);
#pragma GCC unroll 3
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
#pragma GCC unroll 3
  for (int i = 0; i <= kKnown; ++i) {
    mean[i] = hn::Mul(sums[MeanChannel(i)], inverse);
    hn::StoreU(mean[i], tag, sum + MeanChannel(i) * variants);
#pragma GCC unroll 3
    for (int j = 0; j <= i; ++j) {
      const int channel = CovarianceChannel(j, i);
      hn::StoreU(hn::NegMulAdd(mean[i], mean[j], hn::Mul(sums[channel], inverse)), tag,
                 sum + channel * variants);
    }
  }
}

void MergeAllVariants(const Term* terms, size_t count, int known, int variants, double* sum) {
  const int width = static_cast<int>(hn::Lanes(LaneTag()));
  for (int next = 0; next < variants; next += width) {
    const int variant =
        std::min(next, variants - width);  // the last vector overlaps the one before
    if (known == 0) {
      MergeVariants<0>(terms, count, variants, variant, sum);
    } else if (known == 1) {
      MergeVariants<1>(terms, count, variants, variant, sum);
    } else {
      MergeVariants<2>(terms, count, variants, variant, sum);
    }
  }
}

}  // namespace permea::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permea {

HWY_EXPORT(MergeAllVariants);

void MergeTerms(const Term* terms, size_t count, int known, int variants, double* sum) {
  HWY_DYNAMIC_DISPATCH(MergeAllVariants)(terms, count, known, variants, sum);
}

}  // namespace permea
#endif
