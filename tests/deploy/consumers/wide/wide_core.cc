// Uses the three promised headers of the core, and the types in their signatures.
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "permea/core/exact/enumeration.h"
#include "permea/core/histogram/pool.h"
#include "permea/core/thermo/reweighter.h"
#include "show.h"

namespace permea {
namespace {

constexpr int kLength = 4;

// The fields are named one by one, since later versions may add some.
std::vector<double> Numbers(const Fields& fields) {
  std::vector<double> numbers;
  for (const Field field :
       {Field::kLogZ, Field::kFreeEnergy, Field::kDensityV, Field::kDensityM, Field::kDensityH,
        Field::kVarianceV, Field::kVarianceM, Field::kVarianceH, Field::kCovarianceVM,
        Field::kCovarianceVH, Field::kCovarianceMH, Field::kLargestEigenvalue, Field::kGamma}) {
    numbers.push_back(fields[field]);
  }
  return numbers;
}

// The place of a sum in a tally is the number of its bin.
void UseModel(const ModelDescription& description) {
  const Model model = ValueOrExit(Model::Create(description));
  const Tally tally = ValueOrExit(Enumerate(model, kLength)).Tallies().back();
  const Tally::Batch& batch = tally.batches.front();
  std::vector<double> counts;
  const size_t channels = ChannelCount(model);
  for (size_t i = 0; i < batch.sums.size(); ++i) {
    counts.push_back(std::ldexp(batch.sums[i], tally.exponents[i / channels]));
  }
  const Weights& fixed = model.fixed_weights();
  Show(model.Key(), model.name(), model.dimension(), model.interface_dimension(), model.directed(),
       model.offers_height_rules(), HeightRuleName(model.height_rule()), fixed.below,
       fixed.interface, fixed[Quantity::kHeight], model.role(Quantity::kBelow) == Role::kOmitted,
       model.WithRole(Role::kBinned).size(), model.WithRole(Role::kFixed).size(),
       model.Reported().size(), model.Title().empty(),
       model.CheckQueryWeight(Quantity::kInterface, 7), tally.length, tally.exact, batch.tours,
       counts);
}

Enumeration EnumerateInTasks(const Model& model) {
  const StopFlag stop = false;
  Enumeration begun = ValueOrExit(Enumeration::Create(model, kLength));
  begun.Add(begun.Run(0, stop).value_or(Enumeration::TaskResult{}));
  Enumeration rest = ValueOrExit(Enumeration::Create(model, kLength));
  const absl::Status restored = rest.Restore(begun.Save());
  Show("restored enumeration", restored, rest.Restore("nonsense"), rest.added(0),
       rest.tasks_added());
  for (int64_t task = 0; task < rest.task_count(); ++task) {
    const std::optional<Enumeration::TaskResult> result = rest.Run(task, stop);
    if (result) rest.Add({.task = result->task, .counts = result->counts});
  }
  const WalkCounts& counts = rest.counts();
  Show("enumeration", rest.finished(), counts.size(),
       counts.at(WalkClass{.length = 4, .below = 2, .interface = 2, .distance = -1}),
       ExactTally(model, kLength, counts) == rest.Tallies().back(), LongestEnumeration(2) >= 20,
       Enumeration::Create(model, 0).status());
  return rest;
}

Pool UsePool(const Model& model, const std::vector<Tally>& tallies) {
  Pool pool(model, kLength);
  const bool was_empty = pool.empty();
  const absl::Status added = pool.Add(tallies.back());
  Pool copy(model, kLength);
  const bool restored = copy.Restore(pool.Save());
  Show("pool", was_empty, added, pool.Check(tallies.front()), restored, copy.empty());
  return copy;
}

void UseHistogram(const Model& model, const Pool& pool, HeightRule rule) {
  const Histogram histogram = pool.Unfold(ValueOrExit(model.ResolveHeightRule(rule)));
  const Histogram::Bin& bin = histogram.bins.back();
  const Counts counts = bin.counts;
  const Estimate estimate = histogram.LogCount(histogram.bins.size() / 2);
  Show(std::string(HeightRuleName(rule)), histogram.model.name(), histogram.length, histogram.exact,
       histogram.channels, histogram.bins.size(), histogram.gaps.size(), counts.below,
       counts.interface, counts.height, estimate.value, estimate.error,
       Numbers(Reweighter(histogram).At({0.7, 1.3, 1.9}).value));
}

void UseReweighter(const Reweighter& reweighter) {
  const StopFlag stop = false;
  const std::vector<Weights> points = {kUnitWeights, {.below = 0, .interface = 2, .height = 3}};
  const Answer answer = reweighter.AtEach(points, stop).back();
  Show("reweighter", reweighter.model().name(), reweighter.length(), reweighter.exact(),
       reweighter.bytes() > 0, answer.weights == points.back(), Numbers(answer.value),
       Numbers(answer.error), answer.reliable(), answer.doubt == Doubt::kNone);

  const ReplicatedAnswer replicated = reweighter.ReplicatesAt(points.back());
  Show("replicates", replicated.answer.value[DensityField(Quantity::kHeight)],
       replicated.replicates[kMostReplicates - 1][Field::kLogZ], JackknifeError(1, {4, 5}));

  GridScan started(reweighter, WeightGrid{.below = {0.5, 2}, .height = {1, 3}});
  const std::vector<Answer> first = started.Next(3, stop);
  GridScan scan = std::move(started);
  const Answer last = scan.NextWithReplicates().answer;
  Show("scan", first.size(), first[1].weights.height, Numbers(last.value), scan.done());
}

// Two batches of one tour each, which a program of the user's has sampled.
void UseOwnSamples() {
  const Model model = ValueOrExit(Model::Create({.name = "localisation"}));
  Pool pool(model, 1);
  const absl::Status added =
      pool.Add({.length = 1,
                .exact = false,
                .exponents = {0, 1},
                .batches = {{.tours = 1, .sums = {1, 1}}, {.tours = 1, .sums = {3, 2}}}});
  const Answer answer = Reweighter(pool.Unfold(model.height_rule())).At({1, 2, 1});
  Show("own samples", added, Numbers(answer.value), answer.error[Field::kLogZ] > 0,
       answer.reliable());
}

void UseNames(const Model& model) {
  Show("names", QuantityName(kQuantities[0]), WeightName(ValueOrExit(ParseWeightName("y"))),
       FormatWeight(0.1), CheckWeight(Quantity::kInterface, kLargestWeight),
       CheckWeight(Quantity::kInterface, kSmallestWeight), HeightOf(HeightRule::kAbsolute, -2),
       FieldName(CovarianceField(Quantity::kBelow, Quantity::kHeight)),
       FieldName(ReportedFields(model).front()), Model::Create({.name = "nothing"}).status());
  for (const Doubt doubt : {Doubt::kNoSamples, Doubt::kFewBatches, Doubt::kFewSamples,
                            Doubt::kUnseenWalks, Doubt::kLargeError}) {
    if (DoubtText(doubt).empty()) std::exit(1);
  }
}

void UseCore() {
  for (const char* name :
       {"full", "pulled-bisolvent", "pulled-localised", "localised-bisolvent", "localisation"}) {
    UseModel({.name = name});
  }
  for (const char* weight : {"b", "w", "y"}) UseModel({.name = "full", .fixed = {{weight, 0.3}}});
  UseModel({.name = "full", .dimension = 3, .fixed = {{"b", 0}, {"w", 1e-5}}});
  UseModel({.name = "localisation", .dimension = 4, .interface_dimension = 2});

  const Model model = ValueOrExit(Model::Create({.name = "full"}));
  const Pool pool = UsePool(model, EnumerateInTasks(model).Tallies());
  for (const HeightRule rule :
       {HeightRule::kClamped, HeightRule::kAbsolute, HeightRule::kSigned, HeightRule::kAbove}) {
    UseHistogram(model, pool, rule);
  }
  UseReweighter(Reweighter(pool.Unfold(ValueOrExit(model.ResolveHeightRule(std::nullopt)))));
  UseOwnSamples();
  UseNames(model);
}

}  // namespace
}  // namespace permea

int main() { permea::UseCore(); }
