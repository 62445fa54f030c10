// The sums of one unit's samples, by length, bin and channel, in units of each bin's target weight.
#ifndef PERMEA_CORE_SAMPLER_KERNEL_SAMPLE_SUMS_H_
#define PERMEA_CORE_SAMPLER_KERNEL_SAMPLE_SUMS_H_

#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "core/sampler/guide/guide.h"
#include "core/sampler/guide/ticks.h"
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
  void Add(const Swarm& swarm, const int32_t* bins, const int32_t* surpluses);
  void Clear();

  // Returns the sums at [bin * channels + channel], or none unless the length is tallied.
  absl::Span<const double> At(int length) const { return sums_[length]; }

 private:
  struct Fixed {
    Slot slot;
    std::vector<double> corrections;  // (fixed weight / carried weight)^count, by count
  };

  template <size_t FixedCount>
  void AddWith(const Swarm& swarm, const int32_t* bins, const int32_t* surpluses);

  HeightRule height_rule_;
  std::vector<Fixed> fixed_;
  TickRatios ratios_;
  std::vector<std::vector<double>> sums_;  // by length
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_KERNEL_SAMPLE_SUMS_H_
