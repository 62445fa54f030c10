// The face-centred cubic lattice, in units of half its cube. Its layers are (001) planes.
#ifndef PERMEA_CORE_LATTICE_FCC_H_
#define PERMEA_CORE_LATTICE_FCC_H_

#include "core/lattice/lattice.h"

namespace permea {

inline constexpr Lattice kFcc = {
    .name = "fcc",
    .dimension = 3,
    .forward_steps = {{{1, 1, 0}, {1, -1, 0}, {1, 0, 1}, {-1, 0, 1}, {0, 1, 1}, {0, -1, 1}}},
    // This is the inequality of Loomis and Whitney, for the lines along the bonds.
    .surface = [](double sites) { return 6 * std::cbrt(sites * sites); },
    .dense_contact_weight = 1.3,
    .longest_enumeration = 11,
    .steps_in_a_task = 7,
};

}  // namespace permea

#endif  // PERMEA_CORE_LATTICE_FCC_H_
