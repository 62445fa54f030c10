// The errors of long walks over many runs, by the rule of trial.h. They take minutes, so only
// `scripts/long-tests chains` runs them.
#include <gtest/gtest.h>

#include <cmath>

#include "tests/core/specimens/specimens.h"
#include "tests/statistics/simulate.h"
#include "tests/statistics/trial.h"

namespace permea {
namespace {

// c_n = A mu^n n^(11/32), with A = 1.17704 and mu = 2.63815853. That is 0.45 / n too low in the
// logarithm at n = 79, where the count is known, and so far within the errors here.
TEST(LongChains, DISABLED_HaveTheAsymptoticNumberOfWalks) {
  constexpr int kLength = 1024;
  const Model model = ModelNamed("localisation");
  Answer truth;
  truth.value[Field::kLogZ] =
      std::log(1.17704) + kLength * std::log(2.63815853) + 11.0 / 32 * std::log(kLength);
  const std::shared_ptr<const Guide> guide =
      LearnGuide(model, {.length = kLength, .tours = 20000, .focus = {{"w", {1, 1.1}}}});
  Trial trial(model, {Field::kLogZ});
  for (int run = 0; run < 200; ++run) {
    trial.Add(RunTours(guide, 400, run).back(), model.height_rule(), {}, {truth});
  }
  trial.ExpectHonest("n = 1024", 0.95);
}

// Foresight starves the walks that stray from the interface, though they count at their own length.
// The truth is a long run of the first edition, which does not.
TEST(LongChains, DISABLED_AreRightWhenBoundAndAtShorterLengths) {
  const Model model = Model::Create({"localisation", 3}).value();
  const WeightGrid grid = {.interface = {0.8, 1.15, 1.5, 2}};
  Simulation job = {
      .length = 400, .tours = 100000, .focus = {{"w", {0.8, 2}}}, .shorter_lengths = {200}};
  const std::shared_ptr<const Guide> guide = LearnGuide(model, job);
  job.edition = Edition::kFirst;
  job.seed = 2;
  const std::vector<Tally> truths = RunTours(LearnGuide(model, job), job.tours);
  std::vector trials(truths.size(), Trial(model, ReportedFields(model)));
  for (int run = 0; run < 80; ++run) {
    const std::vector<Tally> tallies = RunTours(guide, 1000, run);
    for (size_t i = 0; i < truths.size(); ++i) {
      trials[i].Add(tallies[i], model.height_rule(), grid,
                    AnswersOn(grid, Pooled(model, {truths[i]})));
    }
  }
  for (size_t i = 0; i < truths.size(); ++i) {
    trials[i].ExpectHonest("n = " + std::to_string(truths[i].length), 0.9);
  }
}

}  // namespace
}  // namespace permea
