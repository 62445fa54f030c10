// Jobs with different guides, pooled.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "tests/core/specimens/specimens.h"
#include "tests/statistics/answers.h"
#include "tests/statistics/deviations.h"
#include "tests/statistics/faults.h"
#include "tests/statistics/simulate.h"

namespace permea {
namespace {

// The same counts under the exponents of another tally. The two then pool by tours alone.
Tally InUnitsOf(const Tally& other, Tally tally) {
  for (Tally::Batch& batch : tally.batches) {
    for (size_t bin = 0; bin < batch.sums.size(); ++bin) {
      batch.sums[bin] = std::ldexp(batch.sums[bin], tally.exponents[bin] - other.exponents[bin]);
    }
  }
  tally.exponents = other.exponents;
  return tally;
}

// In the long job's focus the short one has under 1% of the samples, which moves an answer by about
// a tenth of its error. The limit is at least five times that: under one false alarm in 10,000.
TEST(Pooling, ShortJobWithAnotherFocusDoesNotSpoilALongOne) {
  const Model model = ModelNamed("pulled-localised");
  const Tally thorough = Simulate(
      model, {.length = 64, .tours = 10000, .focus = {{"w", {1.5, 2.5}}, {"y", {0.5, 1}}}});
  const Tally brief = Simulate(
      model, {.length = 64, .tours = 1000, .focus = {{"w", {0.01, 0.02}}, {"y", {20, 40}}}});
  const WeightGrid grid = {{}, {1.5, 2, 2.5}, {0.5, 0.7, 1}};
  const std::vector<Answer> before = AnswersOn(grid, Pooled(model, {thorough}));

  // The largest change of a value or an error, in units of the error.
  const auto harm_of = [&](const Tally& added) {
    const std::vector<Answer> after = AnswersOn(grid, Pooled(model, {thorough, added}));
    double harm = 0;
    for (size_t i = 0; i < after.size(); ++i) {
      if (!after[i].reliable()) return HUGE_VAL;
      for (Field field : ReportedFields(model)) {
        const double error = before[i].error[field];
        harm = std::max({harm, std::abs(after[i].value[field] - before[i].value[field]) / error,
                         after[i].error[field] / error - 1});
      }
    }
    return harm;
  };
  EXPECT_LT(harm_of(brief), 0.5);
  EXPECT_GT(harm_of(InUnitsOf(thorough, brief)), 0.5);

  const Answer gained = Reweighter(Pooled(model, {thorough, brief})).At({1, 0.01, 30});
  EXPECT_TRUE(gained.reliable());
  EXPECT_LT(gained.error[Field::kLogZ],
            Reweighter(Pooled(model, {thorough})).At(gained.weights).error[Field::kLogZ]);
}

// The band and its false-alarm rate are those of honesty_test.cc.
TEST(Pooling, ErrorsOfUnlikeJobsAreHonest) {
  const Model model = ModelNamed("localised-bisolvent");
  const int length = EnumerableLength(model);
  const WeightGrid grid = GridOf(model, {1e-6, 0.25, 1, 2.5, 8, 1e6});
  const std::vector<Answer> truths = ExactAnswersOn(grid, model, length, model.height_rule());
  Deviations fair(ReportedFields(model));
  Deviations biased = fair;
  for (uint64_t seed = 1; seed <= 40; ++seed) {
    const Tally broad = Simulate(model, {.length = length, .tours = 1000, .seed = seed});
    const Tally narrow = Simulate(
        model,
        {.length = length, .tours = 300, .seed = seed, .focus = {{"b", {2, 3}}, {"w", {1, 1}}}});
    fair.Add(AnswersOn(grid, Pooled(model, {broad, narrow})), truths);
    biased.Add(AnswersOn(grid, Pooled(model, {Biased(model, broad), narrow})), truths);
  }
  EXPECT_GT(fair.reliable_share(), 0.5);
  EXPECT_GT(fair.rms(), 0.8) << fair;
  EXPECT_LT(fair.rms(), 1.25) << fair;
  EXPECT_GT(biased.rms(), 1.25);
}

}  // namespace
}  // namespace permea
