#include "core/model/presets.h"

#include "core/lattice/lattices.h"

namespace permea {
namespace {

std::vector<Preset> MakePresets() {
  const auto [v, m, h] = kPaperQuantities;
  const std::vector hypercubic = {&kSquare, &kCubic, &kHypercubic};
  return {
      {"full", "two solvents, a sticky interface and a force", {v, m, h}, hypercubic},
      {"pulled-bisolvent", "two solvents and a force", {v, nullptr, h}, hypercubic},
      {"pulled-localised",
       "a sticky interface and a force",
       {nullptr, m, h},
       hypercubic,
       HeightRule::kAbsolute},
      {"localised-bisolvent", "two solvents and a sticky interface", {v, m, nullptr}, hypercubic},
      {"localisation", "a sticky interface", {nullptr, m, nullptr}, hypercubic},
      {"directed",
       "directed walks, solved exactly",
       {v, m, h},
       {&kSquare},
       HeightRule::kAbove,
       WalkKind::kDirected},
  };
}

}  // namespace

const std::vector<Preset>& Presets() {
  // It is never destroyed, since other threads may still use it while the process exits.
  static const auto* const kPresets = new std::vector(MakePresets());
  return *kPresets;
}

}  // namespace permea
