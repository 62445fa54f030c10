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

Model Polymer(const std::string& options, const std::map<std::string, double>& fixed) {
  return Model::Create({.name = "polymer " + options, .fixed = fixed}).value();
}

std::vector<Model> ModelsBeyondThePaper() {
  // It adds more than 1 at a step, and depends on both facts about it.
  static constexpr QuantityDefinition kOdd = {
      .name = "o", .weight = "p", .increment = [](Step step) {
        return step.side + 1 + step.turns;
      }};
  std::vector<Model> models;
  for (const Lattice* lattice : kLattices) {
    const std::string on = std::string(" lattice=") + lattice->name;
    models.insert(models.end(),
                  {Polymer("vary=b,w,y size" + on), Polymer("vary=u size" + on, {{"w", 2}}),
                   Polymer("vary=w,u walks=trails wall" + on),
                   Polymer("vary=b,u sequence=HHPHP ceiling=2" + on),
                   Polymer("vary=y height=signed" + on, {{"u", 0}}),
                   ModelOn(*lattice, {&kVerticesInInterface, &kOdd})});
    if (lattice->alternates) continue;
    models.push_back(Polymer("vary=k height=signed size" + on,
                             {{"b", 1.2}, {"w", 0.8}, {"y", 0.7}, {"u", 1.3}}));
  }
  return models;
}

Model RandomPolymer(std::mt19937& random) {
  const auto one_in = [&](unsigned count) { return random() % count == 0; };
  while (true) {
    ModelDescription description;
    PolymerOptions options = {.lattice = kLattices[random() % kLattices.size()],
                              .walk = one_in(3) ? WalkKind::kTrail : WalkKind::kSelfAvoiding,
                              .wall = one_in(4),
                              .height_rule = static_cast<HeightRule>(one_in(2) ? 0 : random() % 3),
                              .sized = one_in(2)};
    if (one_in(4)) options.ceiling = random() % 4;
    if (one_in(6)) description.interface_dimension = 1;
    std::string letters(one_in(3) ? 1 + random() % 6 : 0, 'H');
    for (char& letter : letters) letter = one_in(3) ? 'P' : 'H';
    if (!letters.empty()) options.sequence = Sequence::Parse(letters).value();
    for (Slot q : kSlots) {
      options.varied[q] = one_in(3);
      if (options.varied[q] || one_in(2)) continue;
      description.fixed[kUsualQuantities[q]->weight] = one_in(5) ? 0 : 0.4 + 0.1 * (random() % 20);
    }
    description.name = options.Name();
    if (const absl::StatusOr<Model> model = Model::Create(description); model.ok()) return *model;
  }
}

int LengthWithWalks(const Model& model, double walks) {
  return static_cast<int>(std::log(walks) / std::log(model.lattice().neighbours() - 1));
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
