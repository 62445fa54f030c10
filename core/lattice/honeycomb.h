// The honeycomb lattice. From an even layer one step falls and two rise, and from an odd layer it
// is the other way round.
#ifndef PERMEA_CORE_LATTICE_HONEYCOMB_H_
#define PERMEA_CORE_LATTICE_HONEYCOMB_H_

#include "core/lattice/lattice.h"

namespace permea {

inline constexpr Lattice kHoneycomb = {
    .name = "honeycomb",
    .dimension = 2,
    .forward_steps = {{{0, -1}, {1, 1}, {-1, 1}}},
    .alternates = true,
    .doubled_axes = {{{2, 0}, {0, 3}}},
    .squared_units = {3, 1},
    // Harary and Harborth (1976) found this bound.
    .surface = [](double sites) { return std::sqrt(1.5 * sites); },
    .dense_contact_weight = 3.5,
    .longest_enumeration = 40,
    .steps_in_a_task = 27,
};

}  // namespace permea

#endif  // PERMEA_CORE_LATTICE_HONEYCOMB_H_
