// The triangular lattice, on axes that meet at 60 degrees. Its layers are rows.
#ifndef PERMEA_CORE_LATTICE_TRIANGULAR_H_
#define PERMEA_CORE_LATTICE_TRIANGULAR_H_

#include "core/lattice/lattice.h"

namespace permea {

inline constexpr Lattice kTriangular = {
    .name = "triangular",
    .dimension = 2,
    .forward_steps = {{{1, 0}, {0, 1}, {-1, 1}}},
    .longest_enumeration = 18,
    .steps_in_a_task = 12,
};

}  // namespace permea

#endif  // PERMEA_CORE_LATTICE_TRIANGULAR_H_
