// The vertices after the origin that lie below the interface, in the second solvent. The letter P
// of a sequence prefers the other solvent, and counts above the interface instead.
#ifndef PERMEA_CORE_QUANTITY_VERTICES_BELOW_H_
#define PERMEA_CORE_QUANTITY_VERTICES_BELOW_H_

#include "core/quantity/quantity.h"

namespace permea {

inline constexpr QuantityDefinition kVerticesBelow = {
    .name = "v",
    .meaning = "the number of vertices below the interface",
    .short_meaning = "below the interface",
    .weight = "b",
    .weight_meaning = "a vertex below the interface",
    .zero_meaning = "an impermeable surface",
    .increment = [](Step step) -> int { return step.polar ? step.side > 0 : step.side < 0; },
    .default_focus = {0, 8},
    .linear_axis = {0, 3},
    .example = 1,
};

}  // namespace permea

#endif  // PERMEA_CORE_QUANTITY_VERTICES_BELOW_H_
