// The models that have a name. A preset is all that the rest of Permea knows of the physics.
#ifndef PERMEA_CORE_MODEL_PRESETS_H_
#define PERMEA_CORE_MODEL_PRESETS_H_

#include <vector>

#include "core/lattice/lattice.h"
#include "core/model/height_rule.h"
#include "core/model/slots.h"

namespace permea {

enum class WalkKind {
  kSelfAvoiding,
  kDirected,  // is solved exactly, and has no histograms
};

struct Preset {
  // The name goes into stores and random streams, so it can never change.
  const char* name;
  const char* summary;
  // A slot may be empty. The height can only be in the third.
  Quantities quantities;
  // No two lattices have the same dimension, and the first is the default.
  std::vector<const Lattice*> lattices;
  // For self-avoiding walks it is kClamped or kAbsolute.
  HeightRule height_rule = HeightRule::kClamped;
  WalkKind walk = WalkKind::kSelfAvoiding;
};

const std::vector<Preset>& Presets();

}  // namespace permea

#endif  // PERMEA_CORE_MODEL_PRESETS_H_
