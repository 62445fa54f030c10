// Markovian anticipation: how promising a step is, given the steps just before it.
//
// A walk that curls back on itself has fewer ways to go on. The measure here is the number of long
// continuations that avoid themselves within a short memory, which is the leading eigenvector of
// that memory's transfer matrix. It steers effort only, and cannot bias a result.
#ifndef PERMEA_CORE_SAMPLER_GUIDE_ANTICIPATION_H_
#define PERMEA_CORE_SAMPLER_GUIDE_ANTICIPATION_H_

#include <bit>
#include <cstdint>
#include <vector>

#include "core/lattice/lattice.h"

namespace permea {

// A history holds the last few directions, with the latest in its lowest bits.
constexpr int DirectionBits(const Lattice& lattice) {
  return static_cast<int>(std::bit_width<unsigned>(lattice.directions() - 1));
}
constexpr int HistoryBits(const Lattice& lattice) { return 16 - 16 % DirectionBits(lattice); }

// Entries are in units of 2^kAnticipationBits ticks, so that one fits in a byte.
inline constexpr int kAnticipationBits = 4;

// Returns the logarithm of the promise of a step, at [history << DirectionBits + direction]. It is
// 0 for a typical step, and for a history that no walk has, such as that of the first steps.
const std::vector<int8_t>& AnticipationOn(const Lattice& lattice);

// Returns the history of a walk that has taken no step: back and forth, which matches no real
// history.
constexpr uint32_t EmptyHistory(const Lattice& lattice) { return 1u << DirectionBits(lattice); }

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_GUIDE_ANTICIPATION_H_
