// The simple cubic lattice. Its layers are (001) planes.
#ifndef PERMEA_CORE_LATTICE_CUBIC_H_
#define PERMEA_CORE_LATTICE_CUBIC_H_

#include "core/lattice/lattice.h"

namespace permea {

inline constexpr Lattice kCubic = {
    .name = "cubic",
    .dimension = 3,
    .forward_steps = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}},
    // This is the inequality of Loomis and Whitney, for the lines along the bonds.
    .surface = [](double sites) { return 3 * std::cbrt(sites * sites); },
    .dense_contact_weight = 1.6,
    .longest_enumeration = 19,
    .steps_in_a_task = 11,
};

}  // namespace permea

#endif  // PERMEA_CORE_LATTICE_CUBIC_H_
