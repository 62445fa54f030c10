// The vertices after the origin that lie in the interface.
#ifndef PERMEA_CORE_QUANTITY_VERTICES_IN_INTERFACE_H_
#define PERMEA_CORE_QUANTITY_VERTICES_IN_INTERFACE_H_

#include "core/quantity/quantity.h"

namespace permea {

inline constexpr QuantityDefinition kVerticesInInterface = {
    .name = "m",
    .meaning = "the number of vertices in the interface",
    .short_meaning = "in the interface",
    .weight = "w",
    .weight_meaning = "a vertex in the interface",
    .increment = [](Step step) -> int { return step.side == 0; },
};

}  // namespace permea

#endif  // PERMEA_CORE_QUANTITY_VERTICES_IN_INTERFACE_H_
