// What one more step does to the walks of a swarm.
#ifndef PERMEA_CORE_SAMPLER_KERNEL_CHILDREN_H_
#define PERMEA_CORE_SAMPLER_KERNEL_CHILDREN_H_

#include <cstdint>

#include "core/sampler/guide/guide.h"
#include "core/sampler/kernel/swarm.h"

namespace permea {

// Sets the bins and the surpluses of the children, and adds the directions that a wall or a ceiling
// blocks.
void WeighChildren(const Guide& guide, Swarm& swarm, int32_t* blocked);

// Turns each walk into the child whose direction has its bit in `chosen`, and writes that child's
// bin and its surplus after the roulette.
void BecomeChildren(const Guide& guide, const int32_t* chosen, Swarm& swarm, int32_t* bins,
                    int32_t* surpluses);

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_KERNEL_CHILDREN_H_
