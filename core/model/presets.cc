#include "core/model/presets.h"

#include "core/lattice/lattices.h"

namespace permea {
namespace {

Preset Polymer(const char* name, const char* summary, const char* options) {
  return {.name = name,
          .summary = summary,
          .lattices = {kLattices.begin(), kLattices.end()},
          .options = options};
}

std::vector<Preset> MakePresets() {
  const auto [v, m, h] = kUsualQuantities;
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
      {.name = "localisation",
       .summary = "a sticky interface",
       .quantities = {nullptr, m, nullptr},
       .lattices = hypercubic,
       .options_if_sized = "vary=w"},
      {"directed",
       "directed walks, solved exactly",
       {v, m, h},
       {&kSquare},
       HeightRule::kAbove,
       WalkKind::kDirected},
      Polymer(kPolymerName, "any lattice polymer, by its options", ""),
      Polymer("collapse", "a polymer that attracts itself", "vary=u size"),
      Polymer("adsorption", "a polymer on a sticky wall", "vary=w wall"),
      Polymer("adsorption-collapse", "a polymer that attracts itself, on a sticky wall",
              "vary=w,u wall"),
      Polymer("semiflexible", "a stiff chain", "vary=k size"),
      Polymer("copolymer", "a copolymer between two liquids", "vary=b sequence=HP"),
      Polymer("hp-protein", "the HP model of a protein, given its sequence", "vary=u sequence="),
  };
}

}  // namespace

const std::vector<Preset>& Presets() {
  // It is never destroyed, since other threads may still use it while the process exits.
  static const auto* const kPresets = new std::vector(MakePresets());
  return *kPresets;
}

}  // namespace permea
