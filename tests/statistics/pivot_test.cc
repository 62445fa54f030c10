// The errors of the pivot method over many seeds, by the rule of trial.h. Each seed learns its own
// weights and grows its own chains.
#include <gtest/gtest.h>

#include "core/exact/enumeration.h"
#include "tests/core/specimens/specimens.h"
#include "tests/statistics/simulate.h"
#include "tests/statistics/trial.h"

namespace permea {
namespace {

Model SizedLocalisation(const std::string& method, int dimension = 2, int interface = 1) {
  return Model::Create({"localisation size method=" + method, dimension, interface}).value();
}

// Returns the answers of flatPERM or of an enumeration, with the ratio that pivots give.
std::vector<Answer> WithRatios(const WeightGrid& grid, Histogram histogram) {
  const Reweighter reweighter(std::move(histogram));
  const ReplicatedAnswer at_one = reweighter.ReplicatesAt(kUnitWeights);
  std::vector<Answer> answers;
  for (GridScan scan(reweighter, grid); !scan.done();) {
    const ReplicatedAnswer there = scan.NextWithReplicates();
    std::array<double, kMostReplicates> ratios;
    for (size_t k = 0; k < ratios.size(); ++k) {
      ratios[k] = there.replicates[k][Field::kLogZ] - at_one.replicates[k][Field::kLogZ];
    }
    Answer& answer = answers.emplace_back(there.answer);
    answer.value[Field::kLogZRatio] =
        answer.value[Field::kLogZ] - at_one.answer.value[Field::kLogZ];
    answer.error[Field::kLogZRatio] = JackknifeError(answer.value[Field::kLogZRatio], ratios);
  }
  return answers;
}

std::vector<Answer> ExactRatios(const WeightGrid& grid, const Model& pivoted, int length) {
  const Model model = pivoted.WithOtherMethod();
  return WithRatios(grid, Pooled(model, {Enumerate(model, length)->Tallies().back()}));
}

TEST(Pivots, AgreeWithEnumerationOnEveryInterface) {
  const WeightGrid grid = {.interface = {0.3, 0.7, 1, 1.3}};
  for (const auto& [dimension, interface, length] :
       {std::tuple{2, 1, 15}, {3, 2, 9}, {3, 1, 10}, {4, 3, 7}, {4, 2, 8}, {4, 1, 7}}) {
    const Model model = SizedLocalisation("pivot", dimension, interface);
    const std::vector<Answer> truths = ExactRatios(grid, model, length);
    Trial trial(model, ReportedFields(model));
    for (uint64_t seed = 1; seed <= 50; ++seed) {
      const Simulation job = {
          .length = length, .tours = 4000, .seed = seed, .focus = {{"w", {0.3, 1.5}}}};
      trial.Add(Simulate(model, job), model.height_rule(), grid, truths);
    }
    trial.ExpectHonest("against enumeration", 0.9);
  }
}

// The weights of the three jobs differ, and so does the factor that each leaves open.
TEST(Pivots, PoolJobsOfAnyFocus) {
  constexpr int kLength = 15;
  const Model model = SizedLocalisation("pivot");
  const WeightGrid grid = {.interface = {0.3, 0.7, 1, 1.3}};
  const std::vector<Answer> truths = ExactRatios(grid, model, kLength);
  Deviations deviations(ReportedFields(model));
  for (uint64_t seed = 1; seed <= 50; ++seed) {
    const auto run = [&](uint64_t tours, WeightRange focus) {
      return Simulate(model,
                      {.length = kLength, .tours = tours, .seed = seed, .focus = {{"w", focus}}});
    };
    deviations.Add(AnswersOn(grid, Pooled(model, {run(4000, {1.4, 1.5}), run(1000, {0.3, 1}),
                                                  run(32, {1, 1})})),
                   truths);
  }
  std::cout << deviations << "\n";
  EXPECT_GT(deviations.reliable_share(), 0.9);
  EXPECT_GT(deviations.rms(), kLowestRms);
  EXPECT_LT(deviations.rms(), kHighestRms);
}

// Returns the deviations of the answers that pass, and of all answers were none flagged.
std::pair<Deviations, Deviations> WithAndWithoutFlags(const Model& model, Simulation job, int seeds,
                                                      const WeightGrid& grid,
                                                      const std::vector<Answer>& truths) {
  std::pair result = {Deviations(ReportedFields(model)), Deviations(ReportedFields(model))};
  for (job.seed = 1; std::cmp_less_equal(job.seed, seeds); ++job.seed) {
    std::vector<Answer> answers = AnswersOn(grid, Pooled(model, {Simulate(model, job)}));
    result.first.Add(answers, truths);
    for (Answer& answer : answers) answer.doubt = Doubt::kNone;
    result.second.Add(answers, truths);
  }
  std::cout << job.tours << " tours: " << result.first << "\n  unflagged: " << result.second
            << "\n";
  return result;
}

// The weights run from where the chains are long to where they have never been.
TEST(Pivots, FlagWhatTheirChainsAreTooShortFor) {
  constexpr int kLength = 18;
  const Model model = SizedLocalisation("pivot");
  const WeightGrid grid = {.interface = {0.1, 0.5, 1, 1.15, 1.3, 1.5, 1.8, 2.2, 3, 5}};
  const std::vector<Answer> truths = ExactRatios(grid, model, kLength);
  for (uint64_t tours : {800, 2400}) {
    const auto [flagged, unflagged] = WithAndWithoutFlags(
        model, {.length = kLength, .tours = tours, .focus = {{"w", {1, 1.15}}}}, 60, grid, truths);
    EXPECT_GT(flagged.reliable_share(), 0.2);
    EXPECT_GT(flagged.rms(), kLowestRms);
    EXPECT_LT(flagged.rms(), kHighestRms);
    EXPECT_GT(unflagged.rms(), kHighestRms);
  }
  const Tally shortest = Simulate(model, {.length = kLength, .tours = 32});
  for (const Answer& answer : AnswersOn(grid, Pooled(model, {shortest}))) {
    EXPECT_FALSE(answer.reliable());
  }
}

std::vector<Answer> ChainGrowthRatios(const WeightGrid& grid, const Model& pivoted,
                                      const Simulation& job) {
  const Model model = pivoted.WithOtherMethod();
  return WithRatios(grid, Pooled(model, {Simulate(model, job)}));
}

// These walks are grown from several blocks. There are 20 correlated deviations, of which one is
// above 4.5 less than once in 1,000 times.
TEST(Pivots, AgreeWithFlatPerm) {
  const Model model = SizedLocalisation("pivot");
  const WeightGrid grid = {.interface = {0.8, 1, 1.15}};
  const Simulation job = {.length = 300, .tours = 15000, .focus = {{"w", {0.8, 1.15}}}};
  const std::vector<Answer> truths = ChainGrowthRatios(grid, model, job);
  const Tally tally = Simulate(model, job);
  Deviations fair(ReportedFields(model));
  Deviations biased = fair;
  fair.Add(AnswersOn(grid, Pooled(model, {tally})), truths);
  biased.Add(AnswersOn(grid, Pooled(model, {Biased(model, tally)})), truths);
  EXPECT_EQ(fair.reliable_share(), 1);
  EXPECT_LT(fair.largest(), 4.5) << fair;
  EXPECT_GT(biased.largest(), 4.5);
}

// The rest takes minutes, so only `scripts/long-tests pivots` runs it.

// Forty seeds have about 100 independent deviations, and share the noise of the truth. So the band
// of trial.h raises a false alarm here about once in 100 times.
TEST(LongPivots, DISABLED_AgreeWithFlatPermAt1024) {
  const Model model = SizedLocalisation("pivot");
  const WeightGrid grid = {.interface = {0.8, 1, 1.05, 1.1}};
  Simulation job = {.length = 1024, .tours = 150000, .focus = {{"w", {0.8, 1.1}}}};
  const std::vector<Answer> truths = ChainGrowthRatios(grid, model, job);
  Trial trial(model, ReportedFields(model));
  for (job.tours = 4000; job.seed <= 40; ++job.seed) {
    trial.Add(Simulate(model, job), model.height_rule(), grid, truths);
  }
  trial.ExpectHonest("against flatPERM", 0.7);
}

// The truth is a far longer job, whose chains have long forgotten how they were grown.
TEST(LongPivots, DISABLED_AreHonestOrFlaggedAt4096) {
  const Model model = SizedLocalisation("pivot");
  const WeightGrid grid = {.interface = {0.9, 1, 1.03, 1.06, 1.08, 1.1, 1.12, 1.14}};
  Simulation job = {.length = 4096, .tours = 1200000, .seed = 1000, .focus = {{"w", {1, 1.14}}}};
  const std::vector<Answer> truths = AnswersOn(grid, Pooled(model, {Simulate(model, job)}));
  for (uint64_t tours : {4000, 12000}) {
    job = {.length = job.length, .tours = tours, .focus = {{"w", {1, 1.1}}}};
    const auto [flagged, unflagged] = WithAndWithoutFlags(model, job, 40, grid, truths);
    EXPECT_GT(flagged.reliable_share(), 0.2);
    EXPECT_LT(flagged.reliable_share(), 0.9);
    EXPECT_GT(flagged.rms(), kLowestRms);
    EXPECT_LT(flagged.rms(), kHighestRms);
  }
}

}  // namespace
}  // namespace permea
