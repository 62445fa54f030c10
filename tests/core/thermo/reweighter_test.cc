#include "core/thermo/reweighter.h"

#include <gtest/gtest.h>

#include <cmath>
#include <thread>

#include "core/exact/walk_counts.h"
#include "core/model/bin_layout.h"
#include "core/thermo/survey.h"
#include "hwy/targets.h"
#include "tests/core/oracle/oracle.h"
#include "tests/core/specimens/specimens.h"

namespace permea {
namespace {

const StopFlag kNeverStop = false;

void ExpectSameFields(const Fields& found, const Fields& expected, double relative,
                      double absolute) {
  for (int i = 0; i < kFieldCount; ++i) {
    EXPECT_NEAR(found.numbers[i], expected.numbers[i],
                relative * std::abs(expected.numbers[i]) + absolute)
        << FieldName(static_cast<Field>(i));
  }
}

WeightGrid ExtremeGrid(const Model& model) {
  WeightGrid grid;
  for (Slot q : model.WithRole(Role::kBinned)) grid[q] = {1e-6, 0.6, 2.5, 1e6};
  if (!grid.below.empty()) grid.below.push_back(0);
  return grid;
}

Tally TenSteps(const Model& model) { return ExactTally(model, 10, CountWalks(model, 10)); }

Reweighter NoisyFull(HeightRule rule, int batches) {
  const Model model = ModelNamed("full");
  const std::vector<uint64_t> tours(batches, 100);
  return Reweighter(Pooled(model, {PoissonTally(TenSteps(model), tours, 1, 1)}, rule));
}

TEST(Reweighter, EqualsTheDirectSumInEveryModelAndRule) {
  for (const Model& model : EveryKindOfModel()) {
    const int length = 14 - 2 * model.dimension();
    const WalkCounts counts = CountWalks(model, length);
    for (HeightRule rule : HeightRulesOf(model)) {
      const Reweighter reweighter(Pooled(model, {ExactTally(model, length, counts)}, rule));
      for (const Answer& answer : GridScan(reweighter, ExtremeGrid(model)).Next(100, kNeverStop)) {
        const Weights& at = answer.weights;
        SCOPED_TRACE(testing::Message() << model.Title() << " " << HeightRuleName(rule) << " "
                                        << at.below << " " << at.interface << " " << at.height);
        const Fields truth = SumDirectly(model, counts, length, at, rule);
        ExpectSameFields(answer.value, truth, 1e-8, 1e-14);
        ExpectSameFields(reweighter.At(at).value, truth, 1e-8, 1e-14);
        EXPECT_EQ(answer.error, Fields());
        EXPECT_TRUE(answer.reliable());
      }
    }
  }
}

TEST(Reweighter, TinyMomentsKeepTheirRelativeAccuracy) {
  const Model model = ModelNamed("full");
  const WalkCounts counts = CountWalks(model, 10);
  const Weights weights = {0.5, 1e6, 1e-3};
  const Fields truth = SumDirectly(model, counts, 10, weights, HeightRule::kClamped);
  ASSERT_LT(std::abs(truth[Field::kCovarianceVH]), 1e-15);
  ExpectSameFields(Reweighter(Pooled(model, {TenSteps(model)})).At(weights).value, truth, 1e-8, 0);
}

// With binomial counts, Z = (1 + w)^n.
TEST(Reweighter, MatchesAClosedFormAtTheGreatestLength) {
  constexpr int kLength = 16384;
  Tally tally = {.length = kLength, .exact = true, .batches = {{.tours = 1}}};
  double mantissa = 1;
  for (int m = 0, exponent = 0; m <= kLength; ++m) {
    tally.exponents.push_back(exponent);
    tally.batches[0].sums.push_back(mantissa);
    int growth = 0;
    mantissa = std::frexp(mantissa * (kLength - m) / (m + 1), &growth);
    exponent += growth;
  }
  const Reweighter reweighter(Pooled(ModelNamed("localisation"), {tally}));
  for (double w : {1e-6, 0.3, 1.0, 50.0, 1e6}) {
    const Fields fields = reweighter.At({1, w, 1}).value;
    EXPECT_NEAR(fields[Field::kLogZ], kLength * std::log1p(w), 1e-9);
    EXPECT_NEAR(fields[Field::kDensityM] * (1 + w) / w, 1, 1e-12);
    EXPECT_NEAR(fields[Field::kVarianceM] * (1 + w) * (1 + w) / w, 1, 1e-11);
    EXPECT_NEAR(fields[Field::kGamma] * w * (1 + w), 1, 1e-11);
  }
}

TEST(Reweighter, ReplicateIsTheAnswerOfAHistogramWithItsCounts) {
  const Model model = Model::Create({.name = "full", .fixed = {{"w", 3}}}).value();
  const Tally tally = PoissonTally(TenSteps(model), std::vector<uint64_t>(16, 10), 1, 1);
  const Histogram histogram = Pooled(model, {tally});
  const Weights weights = {2, 3, 0.7};
  const ReplicatedAnswer whole = Reweighter(histogram).ReplicatesAt(weights);
  std::vector<double> gammas;
  for (int k = 0; k < kMostReplicates; ++k) {
    Histogram replicate = histogram;
    for (size_t row = 0; k < 16 && row < replicate.sums.size(); row += replicate.lanes) {
      replicate.sums[row] = replicate.sums[row + 1 + k];
    }
    ExpectSameFields(whole.replicates[k], Reweighter(replicate).At(weights).value, 1e-11, 0);
    gammas.push_back(whole.replicates[k][Field::kGamma]);
  }
  EXPECT_GT(whole.answer.error[Field::kGamma], 0);
  EXPECT_DOUBLE_EQ(whole.answer.error[Field::kGamma],
                   JackknifeError(whole.answer.value[Field::kGamma], gammas));
}

TEST(Reweighter, FieldThatVanishesBySymmetryHasNoError) {
  const Answer answer = NoisyFull(HeightRule::kSigned, 32).At({1, 2, 1});
  EXPECT_NEAR(answer.value[Field::kDensityH], 0, 1e-15);
  EXPECT_EQ(answer.error[Field::kDensityH], 0);
  EXPECT_EQ(answer.error[Field::kCovarianceMH], 0);
  EXPECT_GT(answer.error[Field::kCovarianceVH], 0);
}

// Without the interface, three steps stay on one side, and reflection fixes the odds of the sides.
TEST(Reweighter, ErrorThatNearlyCancelsKeepsItsDigits) {
  const Model model = ModelNamed("full");
  const Tally exact = ExactTally(model, 3, CountWalks(model, 3));
  const Reweighter reweighter(
      Pooled(model, {PoissonTally(exact, std::vector<uint64_t>(32, 10), 1, 1)}));
  const auto error_at = [&](double w) { return reweighter.At({2, w, 1}).error[Field::kDensityV]; };
  EXPECT_NEAR(error_at(1e-6) / error_at(1e-4), 0.01, 1e-4);
}

TEST(Reweighter, EveryInstructionSetAgrees) {
  const Reweighter reweighter = NoisyFull(HeightRule::kAbsolute, 16);
  const Answer best = reweighter.At({2, 3, 0.7});
  const auto by_stages = [&] {
    return GridScan(reweighter, {{2}, {3}, {0.7}}).NextWithReplicates();
  };
  for (auto target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    for (const Answer& answer : {reweighter.At(best.weights), by_stages().answer}) {
      ExpectSameFields(answer.value, best.value, 1e-12, 0);
      ExpectSameFields(answer.error, best.error, 1e-5, 0);
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Reweighter, SparseTalliesGiveFiniteAnswers) {
  uint64_t seed = 0;
  for (const Model& model : EveryKindOfModel()) {
    const Tally exact = ExactTally(model, 5, CountWalks(model, 5));
    for (double samples : {1e-9, 0.01, 0.3}) {
      const Tally sparse = PoissonTally(exact, {1, 0, 3, 1}, samples, ++seed);
      const Reweighter reweighter(Pooled(model, {sparse}, HeightRulesOf(model).back()));
      for (const Answer& answer : GridScan(reweighter, ExtremeGrid(model)).Next(100, kNeverStop)) {
        double sum = 0;
        for (const Fields& fields :
             {answer.value, answer.error, reweighter.At(answer.weights).error}) {
          for (double number : fields.numbers) sum += number;
        }
        EXPECT_TRUE(std::isfinite(sum)) << model.Title();
        EXPECT_FALSE(answer.reliable());
      }
    }
  }
}

TEST(GridScan, EqualsItsPointsInOrderWhicheverWeightsVary) {
  const Reweighter reweighter = NoisyFull(HeightRule::kSigned, 16);
  for (int varying = 0; varying < 8; ++varying) {
    WeightGrid grid = {{0.4, 0, 0, 3}, {2, 0.1}, {0.3, 1.5, 40}};
    for (Slot q : kQuantities) {
      if ((varying >> static_cast<int>(q)) % 2 == 0) grid[q].resize(1);
    }
    std::vector<Weights> points;
    for (double b : grid.below) {
      for (double w : grid.interface) {
        for (double y : grid.height) points.push_back({b, w, y});
      }
    }
    GridScan scan(reweighter, grid);
    for (const Answer& expected : reweighter.AtEach(points, kNeverStop)) {
      ASSERT_FALSE(scan.done());
      const Answer found = scan.Next(1, kNeverStop).at(0);
      EXPECT_EQ(found.weights, expected.weights);
      ExpectSameFields(found.value, expected.value, 1e-11, 1e-16);
      ExpectSameFields(found.error, expected.error, 1e-4, 1e-15);
      EXPECT_EQ(found.doubt, expected.doubt);
    }
    EXPECT_TRUE(scan.done());
  }
}

// Binomial counts, which span 240 bits, so that most bins are left out at any point. Some bins are
// gaps.
TEST(GridScan, EqualsItsPointsWhereTheyLeaveBinsOut) {
  constexpr int kLength = 150;
  const Model model = ModelNamed("localised-bisolvent");
  Tally exact = {.length = kLength, .batches = {{.tours = 1}}};
  BinLayout(model, kLength).ForEach([&](int64_t, const Counts& bin) {
    const int above = kLength - bin.below - bin.interface;
    exact.exponents.push_back(0);
    exact.batches[0].sums.push_back(std::exp(std::lgamma(kLength + 1) - std::lgamma(bin.below + 1) -
                                             std::lgamma(bin.interface + 1) -
                                             std::lgamma(above + 1)));
  });
  const Reweighter reweighter(
      Pooled(model, {PoissonTally(exact, std::vector<uint64_t>(32, 10), 0.015, 1)}));
  int reliable = 0;
  for (const Answer& expected : GridScan(reweighter, ExtremeGrid(model)).Next(100, kNeverStop)) {
    const Answer found = reweighter.At(expected.weights);
    ExpectSameFields(found.value, expected.value, 1e-10, 1e-16);
    EXPECT_EQ(found.doubt, expected.doubt);
    if (!expected.reliable()) continue;
    ++reliable;
    ExpectSameFields(found.error, expected.error, 1e-3, 0);
  }
  EXPECT_GT(reliable, 2);
}

TEST(GridScan, StopsAndGoesOnAfterItsReweighterIsGone) {
  GridScan scan(NoisyFull(HeightRule::kClamped, 16), {.interface = {1, 2, 3}});
  EXPECT_EQ(scan.Next(1, kNeverStop).size(), 1);
  EXPECT_TRUE(scan.Next(5, StopFlag(true)).empty());
  const std::vector<Answer> rest = scan.Next(5, kNeverStop);
  ASSERT_EQ(rest.size(), 2);
  EXPECT_EQ(rest[0].weights, Weights({1, 2, 1}));
}

TEST(Reweighter, ThreadsGetTheSameBits) {
  const Reweighter reweighter = NoisyFull(HeightRule::kClamped, 32);
  const auto errors = [&] {
    std::vector<Fields> found;
    for (int i = 1; i < 300; ++i) found.push_back(reweighter.At({i / 50.0, 2, 1}).error);
    return found;
  };
  std::vector<Fields> beside;
  std::thread thread([&] { beside = errors(); });
  const std::vector<Fields> here = errors();
  thread.join();
  EXPECT_EQ(here, beside);
}

TEST(Survey, CoversTheCornersOfTheFocus) {
  const Reweighter reweighter = NoisyFull(HeightRule::kClamped, 32);
  const Survey survey = SurveyFocus(reweighter, MakeFocus(reweighter.model(), {}).value());
  EXPECT_TRUE(survey.reliable);
  EXPECT_GT(survey.median_error, 0);
  EXPECT_LT(survey.median_error, survey.worst_error);
  for (const Answer& corner :
       GridScan(reweighter, {{0, 8}, {0.25, 8}, {0.25, 8}}).Next(8, kNeverStop)) {
    EXPECT_LE(corner.error[Field::kLogZ], survey.worst_error);
  }
  EXPECT_FALSE(SurveyFocus(NoisyFull(HeightRule::kClamped, 3), {}).reliable);
}

}  // namespace
}  // namespace permea
