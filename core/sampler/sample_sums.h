// The sums of one unit's samples, by length, bin and channel, in units of each bin's target weight.
#ifndef PERMEA_CORE_SAMPLER_SAMPLE_SUMS_H_
#define PERMEA_CORE_SAMPLER_SAMPLE_SUMS_H_

#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "core/model/bin_layout.h"
#include "core/sampler/guide.h"
#include "core/sampler/large_array.h"
#include "core/sampler/walk.h"

namespace permea {

class SampleSums {
 public:
  enum class Ensemble {
    kCarried,  // one channel, under the weights that the walks carry: what a guide must balance
    kModel,    // the channels of a Tally, under the model's fixed weights
  };

  SampleSums(const Guide& guide, Ensemble ensemble);

  void Add(absl::Span<const Sample> samples);
  void Clear();

  // [bin * channels + channel]. The length must be tallied.
  absl::Span<const double> At(int length) const;

 private:
  struct Fixed {
    Quantity quantity;
    std::vector<double> corrections;  // (fixed weight / carried weight)^count, by count
  };

  template <bool kFolded>
  void Locate(absl::Span<const Sample> samples, double** targets) const;
  void AddMoments(const Sample& sample, double* sum) const;
  template <bool kFolded>
  int64_t BinNumber(const Walk& walk) const;

  HeightRule height_rule_;
  int channels_ = 1;
  std::vector<Fixed> fixed_;
  TickRatios ratios_;

  // A bin's number is that of its row plus its last coordinate.
  bool folded_;
  int height_slope_;    // below the interface, the last axis is the distance times this
  Counts last_axis_;    // 1 for the last binned quantity
  Counts row_strides_;  // of the other binned quantities
  std::vector<std::vector<int64_t>> rows_;  // by length
  std::vector<int64_t> first_bins_;         // by length
  LargeArray<double> sums_;
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_SAMPLE_SUMS_H_
