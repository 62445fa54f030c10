// Models and made-up tallies for the tests of pooling, reweighting and statistics.
#ifndef PERMEA_TESTS_CORE_SPECIMENS_SPECIMENS_H_
#define PERMEA_TESTS_CORE_SPECIMENS_SPECIMENS_H_

#include <cstdint>
#include <map>
#include <random>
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

// A model that need not be among the presets.
Model ModelOn(const Lattice& lattice, const Quantities& quantities,
              const std::map<std::string, double>& fixed = {});

// Each lattice with several polymers, and with a quantity that no preset has.
std::vector<Model> ModelsBeyondThePaper();

// Returns the polymer with these options, such as "vary=u size".
Model Polymer(const std::string& options, const std::map<std::string, double>& fixed = {});

// Draws a polymer that has a meaning, with any options, and with weights of 0 among the fixed ones.
Model RandomPolymer(std::mt19937& random);

// Returns a length at which the model has about this many walks, or fewer.
int LengthWithWalks(const Model& model, double walks);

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
