// What the walks of a swarm show about the promises of their last steps.
//
// If promises were perfect, a walk's prospect, as a ratio, would be the sum of its children's.
// These are the sums that show how far from that they are, by entry and by drift.
#ifndef PERMEA_CORE_SAMPLER_KERNEL_PROMISE_SUMS_H_
#define PERMEA_CORE_SAMPLER_KERNEL_PROMISE_SUMS_H_

#include <array>
#include <cstdint>
#include <vector>

#include "core/sampler/guide/guide.h"
#include "core/sampler/kernel/foresight.h"
#include "core/sampler/kernel/swarm.h"

namespace permea {

// Each entry has two sums: of its walks' prospects, and of their children's. After all entries,
// each class has those below. A drift is in octaves, and is raised by kDriftOffset to be positive.
enum ClassSum {
  kWithoutPromise,   // of the walks' prospects over their promises
  kDrift,            // of their drifts times their prospects
  kSquaredDrift,     // the same for the squares of the drifts
  kDriftByChildren,  // of their drifts times their children's prospects
  kSumsOfAClass,
};
inline constexpr double kDriftOffset = 4;

inline int PromiseSumCount(const Promises& promises) {
  return promises.empty() ? 0 : kPromiseClasses * (2 * EntriesInAClass(promises) + kSumsOfAClass);
}

class PromiseSums {
 public:
  // Adds a column of its own to the swarm, which must outlive it.
  PromiseSums(const Guide& guide, Swarm& swarm, int capacity);

  // In each step, call Recall() before anything else, then give reasons() to Foresee(), and then
  // call Add().
  void Recall();
  const Reasons* reasons() const { return reasons_.data(); }
  void Add(const int32_t* blocked);

  const std::vector<double>& sums() const { return sums_; }

 private:
  // What a walk was promised as a child.
  struct Past {
    int32_t entry;
    int32_t drift;
    int32_t promise;
    int32_t prospect;  // after the roulette
  };

  const Swarm& swarm_;
  uint32_t class_size_;
  int gain_bits_;
  int32_t* parent_;  // the row that the walk's parent had
  Columns columns_;
  std::array<Reasons, kMostDirections> reasons_ = {};
  std::vector<Past> pasts_;
  TickRatios ratios_;
  std::vector<double> sums_;
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_KERNEL_PROMISE_SUMS_H_
