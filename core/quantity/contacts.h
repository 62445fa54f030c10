// The pairs of vertices that are neighbours on the lattice but not along the walk. With a sequence,
// both must have the letter H. In a trail, a contact is a step onto a vertex that was visited
// before.
#ifndef PERMEA_CORE_QUANTITY_CONTACTS_H_
#define PERMEA_CORE_QUANTITY_CONTACTS_H_

#include "core/quantity/quantity.h"

namespace permea {

inline constexpr QuantityDefinition kSelfContacts = {
    .name = "c",
    .meaning = "the number of contacts of the walk with itself",
    .short_meaning = "contacts",
    .weight = "u",
    .weight_meaning = "a contact of the walk with itself",
    .source = QuantityDefinition::Source::kNeighbours,
    .default_focus = {0.5, 2.5},
    .linear_axis = {0.5, 2.5},
};

}  // namespace permea

#endif  // PERMEA_CORE_QUANTITY_CONTACTS_H_
