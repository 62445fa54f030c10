// The height of the endpoint, on which a force pulls. A HeightRule derives it from the layer.
#ifndef PERMEA_CORE_QUANTITY_HEIGHT_H_
#define PERMEA_CORE_QUANTITY_HEIGHT_H_

#include "core/quantity/quantity.h"

namespace permea {

inline constexpr QuantityDefinition kEndpointHeight = {
    .name = "h",
    .meaning = "the height of the endpoint",
    .short_meaning = "height of the end",
    .weight = "y",
    .weight_meaning = "a unit of the endpoint's height",
    .source = QuantityDefinition::Source::kEndpoint,
};

}  // namespace permea

#endif  // PERMEA_CORE_QUANTITY_HEIGHT_H_
