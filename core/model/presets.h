// The models that have a name. A preset is all that the rest of Permea knows of the physics.
#ifndef PERMEA_CORE_MODEL_PRESETS_H_
#define PERMEA_CORE_MODEL_PRESETS_H_

#include <vector>

#include "core/lattice/lattice.h"
#include "core/model/height_rule.h"
#include "core/model/polymer.h"
#include "core/model/slots.h"

namespace permea {

struct Preset {
  // The name goes into stores and random streams, so it can never change.
  const char* name;
  const char* summary;
  // A slot may be empty, and at most three are not.
  Quantities quantities;
  // A dimension chooses the first lattice that has it, and the first of all is the default.
  std::vector<const Lattice*> lattices;
  // For self-avoiding walks it is kClamped or kAbsolute.
  HeightRule height_rule = HeightRule::kClamped;
  WalkKind walk = WalkKind::kSelfAvoiding;
  // If this is given, the preset is short for the polymer with these options, and takes more. An
  // option that lacks its value, as in "sequence=", must be given.
  const char* options = nullptr;
  // Only polymers have sizes. If this is given, the preset takes the option "size" all the same,
  // and is then short for the polymer with these options.
  const char* options_if_sized = nullptr;
};

const std::vector<Preset>& Presets();

}  // namespace permea

#endif  // PERMEA_CORE_MODEL_PRESETS_H_
