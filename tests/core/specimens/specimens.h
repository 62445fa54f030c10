// Models and made-up tallies for the tests of pooling, reweighting and statistics.
#ifndef PERMEA_TESTS_CORE_SPECIMENS_SPECIMENS_H_
#define PERMEA_TESTS_CORE_SPECIMENS_SPECIMENS_H_

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "core/histogram/histogram.h"
#include "core/histogram/tally.h"
#include "core/model/model.h"

namespace permea {

Model ModelNamed(const std::string& name);

// Each family in two dimensions, each pattern of binned and fixed quantities, and each interface in
// three and four dimensions.
std::vector<Model> EveryKindOfModel();

// No preset has it, so it shows that a new quantity needs nothing but its definition.
inline constexpr QuantityDefinition kTurns = {
    .name = "t",
    .meaning = "the number of vertices at which the walk turns",
    .short_meaning = "turns",
    .weight = "k",
    .weight_meaning = "a turn",
    .zero_meaning = "a straight rod",
    .increment = [](Step step) -> int { return step.turns; },
};

// A model that need not be among the presets.
Model ModelOn(const Lattice& lattice, const Quantities& quantities,
              const std::map<std::string, double>& fixed = {});

// Each lattice with each of several choices of quantities, binned and fixed, that no preset has.
std::vector<Model> ModelsBeyondThePresets();

// All four, or the model's own.
std::vector<HeightRule> HeightRulesOf(const Model& model);

// What a job with these tours in its batches would tally if each tour gave each bin of `exact` a
// Poisson number of equal samples, between `samples` / 2 and `samples` on average.
Tally PoissonTally(const Tally& exact, const std::vector<uint64_t>& tours, double samples,
                   uint64_t seed);

Histogram Pooled(const Model& model, const std::vector<Tally>& tallies, HeightRule rule);
// Under the model's own rule.
Histogram Pooled(const Model& model, const std::vector<Tally>& tallies);

}  // namespace permea

#endif  // PERMEA_TESTS_CORE_SPECIMENS_SPECIMENS_H_
