// Which bins are empty whatever the sampler does.
#ifndef PERMEA_CORE_HISTOGRAM_GEOMETRY_H_
#define PERMEA_CORE_HISTOGRAM_GEOMETRY_H_

#include <optional>

#include "core/model/bin_layout.h"
#include "core/model/model.h"

namespace permea {

// Returns whether any walk of positive weight falls in the bin, and has the given values of fixed
// quantities. Requires layout.Contains(bin).
//
// It is exact for the paper's quantities on hypercubic lattices. For other models it says yes
// wherever it does not know, which can flag a sound answer but never hides an unsound one.
bool HoldsWalks(const Model& model, const BinLayout& layout, const Counts& bin,
                const PerSlot<std::optional<int>>& fixed = {});

}  // namespace permea

#endif  // PERMEA_CORE_HISTOGRAM_GEOMETRY_H_
