// The part of children.h for models whose bins form a box, where each direction has a child of its
// own: with its own turn, contacts and promise.
#ifndef PERMEA_CORE_SAMPLER_KERNEL_BOX_CHILDREN_H_
#define PERMEA_CORE_SAMPLER_KERNEL_BOX_CHILDREN_H_

#include <cstdint>

#include "core/sampler/guide/guide.h"
#include "core/sampler/kernel/swarm.h"

namespace permea {

// A child's surplus includes its promise, if the model has those.
void WeighBoxChildren(const Guide& guide, Swarm& swarm, int32_t* blocked);

// Brings the counts up to date after the walks have moved, and before their length is raised.
// Writes their bins and surpluses.
void CountBoxSteps(const Guide& guide, Swarm& swarm, int32_t* bins, int32_t* surpluses);

// Writes the entry in the table of promises that each walk's last step had.
void FindPromises(const Guide& guide, const Swarm& swarm, int32_t* entries);

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_KERNEL_BOX_CHILDREN_H_
