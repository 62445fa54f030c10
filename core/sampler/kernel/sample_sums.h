// The sums of one unit's samples, by length, bin and channel, in units of each bin's target weight.
#ifndef PERMEA_CORE_SAMPLER_KERNEL_SAMPLE_SUMS_H_
#define PERMEA_CORE_SAMPLER_KERNEL_SAMPLE_SUMS_H_

#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "core/sampler/guide/guide.h"
#include "core/sampler/guide/ticks.h"
#include "core/sampler/kernel/sizes.h"
#include "core/sampler/kernel/swarm.h"

namespace permea {

class SampleSums {
 public:
  enum class Ensemble {
    kCarried,  // one channel, under the weights that the walks carry: what a guide must balance
    kModel,    // the channels of a Tally, under the model's fixed weights
  };

  SampleSums(const Guide& guide, Ensemble ensemble);

  // A surplus is the walk's weight over its bin's target, in ticks. The length must be tallied.
  // `sizes` is null unless the model is sized.
  void Add(const Swarm& swarm, const int32_t* bins, const int32_t* surpluses, const Sizes* sizes);
  void Clear();

  // Returns the sums at [bin * channels + channel], or none unless the length is tallied.
  absl::Span<const double> At(int length) const { return sums_[length]; }

 private:
  struct Fixed {
    Slot slot;
    int lowest;
    std::vector<double> corrections;  // (fixed weight / carried weight)^count, from the lowest on
  };

  template <size_t FixedCount, bool kSized>
  void AddWith(const Swarm& swarm, const int32_t* bins, const int32_t* surpluses,
               const Sizes* sizes);

  HeightRule height_rule_;
  bool sized_;
  std::vector<Fixed> fixed_;
  TickRatios ratios_;
  std::vector<std::vector<double>> sums_;  // by length
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_KERNEL_SAMPLE_SUMS_H_
