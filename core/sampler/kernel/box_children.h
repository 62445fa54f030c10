// The part of children.h for models whose bins form a box.
#ifndef PERMEA_CORE_SAMPLER_KERNEL_BOX_CHILDREN_H_
#define PERMEA_CORE_SAMPLER_KERNEL_BOX_CHILDREN_H_

#include <cstdint>

#include "core/sampler/guide/guide.h"
#include "core/sampler/kernel/swarm.h"

namespace permea {

// The surpluses are those of steps that make no contact and no turn. It also sets the weights of
// those two.
void WeighBoxChildren(const Guide& guide, Swarm& swarm, int32_t* blocked);

// Brings the counts up to date after the walks have moved, and before their length is raised.
// Writes their bins and surpluses.
void CountBoxSteps(const Guide& guide, Swarm& swarm, int32_t* bins, int32_t* surpluses);

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_KERNEL_BOX_CHILDREN_H_
