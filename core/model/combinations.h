// Which combinations of a lattice, an interface, options and weights have a meaning.
#ifndef PERMEA_CORE_MODEL_COMBINATIONS_H_
#define PERMEA_CORE_MODEL_COMBINATIONS_H_

#include "absl/status/status.h"
#include "core/model/model.h"

namespace permea {

// Fails with the reason and the remedy if the parts of a model that is being made do not fit, or if
// one of them would have no effect.
absl::Status CheckCombination(const Model& model);

}  // namespace permea

#endif  // PERMEA_CORE_MODEL_COMBINATIONS_H_
