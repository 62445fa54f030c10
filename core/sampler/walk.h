#ifndef PERMEA_CORE_SAMPLER_WALK_H_
#define PERMEA_CORE_SAMPLER_WALK_H_

#include <cstdint>

namespace permea {

// From this distance on, no step reaches the interface.
inline constexpr int kFar = 2;

// All that the guide and the tallies need to know about a walk.
struct Walk {
  int16_t length = 0;
  int16_t below = 0;
  int16_t interface = 0;
  // Of the endpoint from the interface. Signed where the interface has two sides; otherwise the
  // fewest steps that lead back to it.
  int16_t distance = 0;
};

struct alignas(16) Sample {
  Walk walk;
  // The walk's weight over the target weight of its bin, in ticks.
  int16_t surplus;
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_WALK_H_
