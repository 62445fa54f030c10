// The hypercubic lattice in four dimensions.
#ifndef PERMEA_CORE_LATTICE_HYPERCUBIC_H_
#define PERMEA_CORE_LATTICE_HYPERCUBIC_H_

#include "core/lattice/lattice.h"

namespace permea {

inline constexpr Lattice kHypercubic = {
    .name = "hypercubic",
    .dimension = 4,
    .forward_steps = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}},
    // This is the inequality of Loomis and Whitney, for the lines along the bonds.
    .surface = [](double sites) { return 4 * std::pow(sites, 0.75); },
    .dense_contact_weight = 1.45,
    .longest_enumeration = 16,
    .steps_in_a_task = 9,
};

}  // namespace permea

#endif  // PERMEA_CORE_LATTICE_HYPERCUBIC_H_
