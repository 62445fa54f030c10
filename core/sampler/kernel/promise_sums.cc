#include "core/sampler/kernel/promise_sums.h"

#include <algorithm>
#include <bit>

#include "core/sampler/guide/promises.h"

namespace permea {
namespace {

// One walk, or one child, that is far heavier than its target must not decide an entry.
constexpr int32_t kHeaviestWalk = 3 * kTicksPerOctave;
constexpr int32_t kLargestChange = 6 * kTicksPerOctave;

}  // namespace

PromiseSums::PromiseSums(const Model& model) : sums_(2 * PromiseCount(model)) {}

void PromiseSums::Add(const Swarm& swarm, const int32_t* entries, const int32_t* surpluses,
                      const int32_t* blocked) {
  const uint32_t all = (1 << swarm.lattice->directions()) - 1;
  for (int walk = 0; walk < swarm.size; ++walk) {
    const int32_t own = surpluses[walk] - swarm.thinning[walk];
    double children = 0;
    for (uint32_t left = all & ~blocked[walk]; left != 0; left &= left - 1) {
      const int32_t change = swarm.child_surplus[std::countr_zero(left)][walk] - own;
      children += ratios_(std::clamp(change, -4 * kLargestChange, kLargestChange));
    }
    const double weight = ratios_(std::clamp(own, -4 * kHeaviestWalk, kHeaviestWalk));
    sums_[2 * entries[walk]] += weight;
    sums_[2 * entries[walk] + 1] += weight * children;
  }
}

}  // namespace permea
