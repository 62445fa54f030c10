// The core's presets, lattices, weights and fields, as the API describes them to clients.
#ifndef PERMEA_SERVER_SPECS_DESCRIPTION_H_
#define PERMEA_SERVER_SPECS_DESCRIPTION_H_

#include <vector>

#include "core/model/presets.h"
#include "permea/v1/description.pb.h"

namespace permea::server {

// Only directed walks have these: the weight of a vertex above the interface, and the last column
// at infinite length.
inline constexpr char kAboveWeightName[] = "a";
inline constexpr char kSingularityField[] = "singularity";

v1::Description Describe(const std::vector<Preset>& presets = Presets());

}  // namespace permea::server

#endif  // PERMEA_SERVER_SPECS_DESCRIPTION_H_
