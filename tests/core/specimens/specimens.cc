#include "tests/core/specimens/specimens.h"

#include <cmath>
#include <random>

#include "core/histogram/pool.h"
#include "core/lattice/lattices.h"

namespace permea {

Model ModelNamed(const std::string& name) { return Model::Create({name}).value(); }

std::vector<Model> EveryKindOfModel() {
  const std::vector<ModelDescription> descriptions = {
      {"full"},
      {"pulled-bisolvent"},
      {"pulled-localised"},
      {"localised-bisolvent"},
      {"localisation"},
      {.name = "full", .fixed = {{"b", 0}}},
      {.name = "full", .fixed = {{"b", 1.5}}},
      {.name = "full", .fixed = {{"w", 3}}},
      {.name = "full", .fixed = {{"y", 2}}},
      {.name = "full", .fixed = {{"b", 0.7}, {"w", 2}}},
      {.name = "full", .fixed = {{"b", 2}, {"y", 3}}},
      {.name = "full", .fixed = {{"b", 1.2}, {"w", 1.8}, {"y", 1.5}}},
      {.name = "pulled-bisolvent", .fixed = {{"b", 0}}},
      {.name = "pulled-localised", .fixed = {{"y", 0.5}}},
      {.name = "localised-bisolvent", .fixed = {{"b", 0}}},
      {.name = "localised-bisolvent", .fixed = {{"w", 6}}},
      {.name = "localisation", .fixed = {{"w", 2}}},
      {"full", 3},
      {"pulled-localised", 4},
      {"localisation", 3, 1},
      {"localisation", 4, 2},
      {"localisation", 4, 1},
  };
  std::vector<Model> models;
  models.reserve(descriptions.size());
  for (const ModelDescription& description : descriptions) {
    models.push_back(Model::Create(description).value());
  }
  return models;
}

Model ModelOn(const Lattice& lattice, const Quantities& quantities,
              const std::map<std::string, double>& fixed) {
  std::string name = lattice.name;
  for (Slot q : kSlots)
    name += std::string(" ") + (quantities[q] != nullptr ? quantities[q]->name : "-");
  const Preset preset = {.name = name.c_str(), .quantities = quantities, .lattices = {&lattice}};
  return Model::FromPreset(preset, {.fixed = fixed}).value();
}

std::vector<Model> ModelsBeyondThePresets() {
  // It adds more than 1 at a step, and depends on both facts about it.
  static constexpr QuantityDefinition kOdd = {
      .name = "o", .weight = "p", .increment = [](Step step) {
        return step.side + 1 + step.turns;
      }};
  const auto [v, m, h] = kPaperQuantities;
  std::vector<Model> models;
  for (const Lattice* lattice : kLattices) {
    models.insert(models.end(),
                  {ModelOn(*lattice, {v, m, h}), ModelOn(*lattice, {v, m, h}, {{"w", 2}}),
                   ModelOn(*lattice, {v, m, &kTurns}), ModelOn(*lattice, {&kTurns, nullptr, h}),
                   ModelOn(*lattice, {m, &kOdd, nullptr}),
                   ModelOn(*lattice, {v, &kOdd, &kTurns}, {{"b", 0}, {"p", 0.8}})});
  }
  return models;
}

std::vector<HeightRule> HeightRulesOf(const Model& model) {
  if (!model.offers_height_rules()) return {model.height_rule()};
  return {HeightRule::kClamped, HeightRule::kAbsolute, HeightRule::kSigned, HeightRule::kAbove};
}

Tally PoissonTally(const Tally& exact, const std::vector<uint64_t>& tours, double samples,
                   uint64_t seed) {
  std::mt19937_64 random(seed);
  const std::vector<double>& sums = exact.batches.front().sums;
  const size_t channels = sums.size() / exact.exponents.size();
  Tally tally = {.length = exact.length, .exponents = exact.exponents};
  for (uint64_t count : tours) tally.batches.push_back({count, std::vector<double>(sums.size())});
  for (size_t bin = 0; bin < exact.exponents.size(); ++bin) {
    const double count = sums[bin * channels];
    if (count == 0) continue;
    int exponent = 0;
    const double rate = samples * std::frexp(count / samples, &exponent);
    tally.exponents[bin] += exponent;
    for (Tally::Batch& batch : tally.batches) {
      if (batch.tours == 0) continue;
      const double drawn = std::poisson_distribution<int64_t>(rate * batch.tours)(random);
      for (size_t row = bin * channels; row < (bin + 1) * channels; ++row) {
        batch.sums[row] = drawn * (sums[row] / count);
      }
    }
  }
  return tally;
}

Histogram Pooled(const Model& model, const std::vector<Tally>& tallies, HeightRule rule) {
  Pool pool(model, tallies.front().length);
  // value() ends the test, with the message, if the tally was refused.
  for (const Tally& tally : tallies) {
    if (absl::Status status = pool.Add(tally); !status.ok()) {
      return absl::StatusOr<Histogram>(status).value();
    }
  }
  return pool.Unfold(rule);
}

Histogram Pooled(const Model& model, const std::vector<Tally>& tallies) {
  return Pooled(model, tallies, model.height_rule());
}

}  // namespace permea
