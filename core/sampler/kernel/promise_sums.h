// What the walks of a swarm show about the promises of their last steps.
//
// A walk's promise should be the sum of its children's, each times the child's weight over its own,
// with both in units of their targets. These are the sums for the mean of that, by entry of the
// table.
#ifndef PERMEA_CORE_SAMPLER_KERNEL_PROMISE_SUMS_H_
#define PERMEA_CORE_SAMPLER_KERNEL_PROMISE_SUMS_H_

#include <cstdint>
#include <vector>

#include "core/sampler/guide/ticks.h"
#include "core/sampler/kernel/swarm.h"

namespace permea {

class PromiseSums {
 public:
  explicit PromiseSums(const Model& model);

  // Requires the surpluses of the children. `surpluses` are the walks' own.
  void Add(const Swarm& swarm, const int32_t* entries, const int32_t* surpluses,
           const int32_t* blocked);

  // Returns two sums for each entry: of the walks' weights, and of those of their children.
  const std::vector<double>& sums() const { return sums_; }

 private:
  TickRatios ratios_;
  std::vector<double> sums_;
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_KERNEL_PROMISE_SUMS_H_
