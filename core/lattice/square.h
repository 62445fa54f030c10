// The square lattice. Its layers are rows.
#ifndef PERMEA_CORE_LATTICE_SQUARE_H_
#define PERMEA_CORE_LATTICE_SQUARE_H_

#include "core/lattice/lattice.h"

namespace permea {

inline constexpr Lattice kSquare = {
    .name = "square",
    .dimension = 2,
    .forward_steps = {{{1, 0}, {0, 1}}},
    // Harary and Harborth (1976) found this bound.
    .surface = [](double sites) { return 2 * std::sqrt(sites); },
    .dense_contact_weight = 2.5,
    .longest_enumeration = 28,
    .steps_in_a_task = 17,
};

}  // namespace permea

#endif  // PERMEA_CORE_LATTICE_SQUARE_H_
