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

// In the long job's focus the short one has a few percent of the samples. Over twelve seeds the
// largest shift was 0.45 +- 0.12, the largest growth 1.07 +- 0.03, and that of pooling by tours
// 3.8 +- 0.5. Each limit is over four of those spreads away: under one false alarm in 10,000.
TEST(Pooling, ShortJobWithAnotherFocusDoesNotSpoilALongOne) {
  const Model model = ModelNamed("pulled-localised");
  const Tally thorough = Simulate(
      model, {.length = 64, .tours = 10000, .focus = {{"w", {1.5, 2.5}}, {"y", {0.5, 1}}}});
  const Tally brief = Simulate(
      model, {.length = 64, .tours = 1000, .focus = {{"w", {0.01, 0.02}}, {"y", {20, 40}}}});
  const WeightGrid grid = {{}, {1.5, 2, 2.5}, {0.5, 0.7, 1}};
  const std::vector<Answer> before = AnswersOn(grid, Pooled(model, {thorough}));

  struct Harm {
    double shift = 0;   // of a value, in errors
    double growth = 0;  // of an error, as a factor
  };
  const auto harm_of = [&](const Tally& added) {
    const std::vector<Answer> after = AnswersOn(grid, Pooled(model, {thorough, added}));
    Harm harm;
    for (size_t i = 0; i < after.size(); ++i) {
      if (!after[i].reliable()) return Harm{HUGE_VAL, HUGE_VAL};
      for (Field field : ReportedFields(model)) {
        const double error = before[i].error[field];
        const double shift = std::abs(after[i].value[field] - before[i].value[field]) / error;
        harm = {std::max(harm.shift, shift), std::max(harm.growth, after[i].error[field] / error)};
      }
    }
    return harm;
  };
  const Harm harm = harm_of(brief);
  EXPECT_LT(harm.shift, 2);
  EXPECT_LT(harm.growth, 1.5);
  EXPECT_GT(harm_of(InUnitsOf(thorough, brief)).growth, 1.5);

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
