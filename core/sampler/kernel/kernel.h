// The flatPERM kernel: grows a swarm of walks side by side, under a frozen guide.
//
// Every free neighbour of a walk's endpoint is a child, with its parent's weight. A child that is
// lighter than its target plays roulette, and the others all go on, which is the enrichment. No
// walk appears twice, so the first steps, and bins with few walks, are counted exactly.
//
// The estimate is unbiased because the roulette conserves each child's expected weight. The guide
// only sets the chances, so a poor guide costs precision and never correctness.
//
// Results do not depend on the instruction set. A kernel is for one thread at a time.
#ifndef PERMEA_CORE_SAMPLER_KERNEL_KERNEL_H_
#define PERMEA_CORE_SAMPLER_KERNEL_KERNEL_H_

#include <cstdint>
#include <memory>
#include <optional>

#include "core/model/stop_flag.h"
#include "core/sampler/guide/guide.h"
#include "core/sampler/guide/random_stream.h"
#include "core/sampler/kernel/promise_sums.h"
#include "core/sampler/kernel/roulette.h"
#include "core/sampler/kernel/sample_sums.h"
#include "core/sampler/kernel/sizes.h"
#include "core/sampler/kernel/swarm.h"
#include "core/sampler/kernel/visited_sites.h"

namespace permea {

class Kernel {
 public:
  // The guide must outlive the kernel.
  explicit Kernel(const Guide& guide);
  static double Bytes(const Plan& plan);

  // From now on, gathers what the walks show about the guide's promises, which it must have.
  const PromiseSums& WatchPromises();

  // Adds every walk of a tallied length to `sums`, and returns the number of steps taken.
  // Once `stop` is raised it returns early, and the sums are of no use.
  uint64_t RunTours(uint64_t tours, RandomStream& random, SampleSums& sums, const StopFlag& stop);

 private:
  void Step(const SampleSums& sums);
  void Reproduce();
  void Thin(RandomStream& random);
  void CopyWalk(int from, int to);

  const Guide& guide_;
  Swarm swarm_;
  std::unique_ptr<VisitedSites> visited_;
  std::optional<Sizes> sizes_;
  std::optional<PromiseSums> promise_sums_;
  Roulette roulette_;
  Columns scratch_;
  int32_t* directions_;  // a bit for each: first the blocked ones, and then the survivors
  int32_t* bins_;
  int32_t* surpluses_;
  int32_t* dead_;
  int32_t* fertile_;
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_KERNEL_KERNEL_H_
