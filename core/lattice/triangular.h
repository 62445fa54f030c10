// The triangular lattice, on axes that meet at 60 degrees. Its layers are rows.
#ifndef PERMEA_CORE_LATTICE_TRIANGULAR_H_
#define PERMEA_CORE_LATTICE_TRIANGULAR_H_

#include "core/lattice/lattice.h"

namespace permea {

inline constexpr Lattice kTriangular = {
    .name = "triangular",
    .dimension = 2,
    .forward_steps = {{{1, 0}, {0, 1}, {-1, 1}}},
    .doubled_axes = {{{4, 2}, {0, 2}}},
    .squared_units = {1, 3},
    // Harborth (1974) found this bound.
    .surface = [](double sites) { return std::sqrt(12 * sites - 3); },
    .dense_contact_weight = 1.75,
    .longest_enumeration = 18,
    .steps_in_a_task = 12,
};

}  // namespace permea

#endif  // PERMEA_CORE_LATTICE_TRIANGULAR_H_
