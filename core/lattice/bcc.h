// The body-centred cubic lattice, in units of half its cube. Its layers are (001) planes.
#ifndef PERMEA_CORE_LATTICE_BCC_H_
#define PERMEA_CORE_LATTICE_BCC_H_

#include "core/lattice/lattice.h"

namespace permea {

inline constexpr Lattice kBcc = {
    .name = "bcc",
    .dimension = 3,
    .forward_steps = {{{1, 1, 1}, {-1, 1, 1}, {1, -1, 1}, {-1, -1, 1}}},
    // This is the inequality of Loomis and Whitney, for the lines along the bonds.
    .surface = [](double sites) { return 4 * std::cbrt(sites * sites); },
    .dense_contact_weight = 1.45,
    .longest_enumeration = 14,
    .steps_in_a_task = 9,
};

}  // namespace permea

#endif  // PERMEA_CORE_LATTICE_BCC_H_
