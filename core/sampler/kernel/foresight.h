// Looks beyond the next step: adds to each child's surplus what it promises for later lengths.
#ifndef PERMEA_CORE_SAMPLER_KERNEL_FORESIGHT_H_
#define PERMEA_CORE_SAMPLER_KERNEL_FORESIGHT_H_

#include <cstdint>

#include "core/sampler/guide/guide.h"
#include "core/sampler/kernel/swarm.h"

namespace permea {

// The columns that say how the children in one direction came by their promises.
struct Reasons {
  int32_t* entry;
  int32_t* drift;    // in ticks
  int32_t* promise;  // in ticks
};

// Sets the prospects and the contacts of the children, from their surpluses and the walks'
// surroundings. Must be called once at each length. `reasons` is null, or has an element for each
// direction.
void Foresee(const Guide& guide, Swarm& swarm, const Reasons* reasons);

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_KERNEL_FORESIGHT_H_
