// Steps on either side of a vertex, drawn evenly in the logarithm of their distance from it. The
// offset 0 is the step that leaves the vertex, and -1 the one that comes to it.
#ifndef PERMEA_CORE_SAMPLER_PIVOT_OFFSETS_H_
#define PERMEA_CORE_SAMPLER_PIVOT_OFFSETS_H_

#include <bit>

#include "core/sampler/guide/random_stream.h"

namespace permea {

// An offset's probability is in proportion to 2^-OctaveOf(), within the octaves that are drawn.
inline int DrawOffset(int octaves, RandomBits& bits) {
  const int nearest = 1 << bits.Below(octaves);
  const int distance = nearest + bits.Below(nearest);
  return bits.Below(2) == 0 ? -distance : distance - 1;
}

inline int OctaveOf(int offset) {
  return std::bit_width(static_cast<unsigned>(offset < 0 ? -offset : offset + 1)) - 1;
}

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_PIVOT_OFFSETS_H_
