// The vertices at which the walk changes its direction. A weight below 1 makes the chain stiff.
#ifndef PERMEA_CORE_QUANTITY_TURNS_H_
#define PERMEA_CORE_QUANTITY_TURNS_H_

#include "core/quantity/quantity.h"

namespace permea {

inline constexpr QuantityDefinition kTurningVertices = {
    .name = "t",
    .meaning = "the number of vertices at which the walk turns",
    .short_meaning = "turns",
    .weight = "k",
    .weight_meaning = "a turn",
    .increment = [](Step step) -> int { return step.turns; },
    .default_focus = {0.02, 2},
    .linear_axis = {0.02, 2},
    .example = 0.5,
};

}  // namespace permea

#endif  // PERMEA_CORE_QUANTITY_TURNS_H_
