// How a job of pivots is planned, saved and restored.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>

#include "core/histogram/pool.h"
#include "core/sampler/methods.h"
#include "core/sampler/planning.h"
#include "core/thermo/reweighter.h"
#include "tests/core/specimens/specimens.h"

namespace permea {
namespace {

using testing::HasSubstr;

const StopFlag kGoOn = false;

absl::StatusOr<Plan> PlanFor(const std::string& name, PlanRequest request, double high) {
  const Model model = ModelNamed(name);
  request.focus = MakeFocus(model, {{"w", {1, high}}}).value();
  return MakePlan(model, request);
}

Plan SmallPivotPlan(std::vector<int> kept = {}, uint64_t stream = 0) {
  return PlanFor("localisation size method=pivot",
                 {.length = 21, .stream = stream, .kept_lengths = std::move(kept), .tours = 100},
                 1.3)
      .value();
}

// Runs two rounds of units. `between` may replace the method after each task and each unit.
template <typename Between>
std::vector<Tally> RunPivots(std::unique_ptr<Method> method, Between between) {
  for (; method->task_count() > 0; method->FinishStage()) {
    for (int task = method->task_count(); task-- > 0; between(method)) method->RunTask(task, kGoOn);
  }
  std::vector<Tally> tallies = method->EmptyTallies();
  for (uint64_t unit = 0; unit < 2 * tallies[0].batches.size(); ++unit, between(method)) {
    const std::unique_ptr<UnitRunner> runner = method->NewRunner();
    runner->Run({unit, 3}, kGoOn);
    runner->AddTo(tallies);
  }
  return tallies;
}

std::vector<Tally> RunPivots(const Plan& plan, absl::string_view saved = {}) {
  std::unique_ptr<Method> method = CreateMethod(plan, saved).value();
  PrepareOnThisThread(*method);
  return RunPivots(std::move(method), [](auto&) {});
}

TEST(PivotMethod, HasTheSameBitsInAnyOrderAndAfterAnyStop) {
  const Plan plan = SmallPivotPlan();
  const auto stop_and_restore = [&](std::unique_ptr<Method>& method) {
    const StopFlag stopped = true;
    if (method->task_count() > 0) method->RunTask(0, stopped);
    EXPECT_FALSE(method->task_count() == 0 && method->NewRunner()->Run({0, 3}, stopped));
    method = CreateMethod(plan, method->Save()).value();
  };
  EXPECT_EQ(RunPivots(CreateMethod(plan).value(), stop_and_restore), RunPivots(plan));
  EXPECT_NE(RunPivots(SmallPivotPlan({}, 1)), RunPivots(plan));
}

TEST(PivotMethod, GivesItsWeightsAndNoWalkToOtherJobs) {
  const std::unique_ptr<Method> learned = CreateMethod(SmallPivotPlan()).value();
  PrepareOnThisThread(*learned);
  EXPECT_EQ(learned->Advice(), "");
  // The guide has no length 7, and the shard no length 5.
  const std::vector<Tally> shard = RunPivots(SmallPivotPlan({7, 10}, 1), learned->SaveGuide());
  ASSERT_EQ(shard.size(), 3);
  EXPECT_EQ(shard.back().exponents, learned->EmptyTallies().back().exponents);
  EXPECT_NE(shard.back().exponents, std::vector<int32_t>(22));

  const std::unique_ptr<Method> guided =
      CreateMethod(SmallPivotPlan(), learned->SaveGuide()).value();
  EXPECT_GT(guided->task_count(), 0);
  EXPECT_EQ(guided->fraction_done(), 1.0 / 3);  // its weights are there, and its walks are not
}

TEST(PivotMethod, SaysHowFarItsWeightsReach) {
  const Plan plan = PlanFor("localisation method=pivot",
                            {.length = 1024, .kept_lengths = {1024}, .tours = 100}, 1.7)
                        .value();
  const std::unique_ptr<Method> method = CreateMethod(plan).value();
  PrepareOnThisThread(*method);
  EXPECT_THAT(method->Advice(), HasSubstr("only the weights from w = 1 to 1."));
}

TEST(PivotMethod, RefusesOrSurvivesDamagedBytes) {
  const Plan plan = SmallPivotPlan({21});
  const std::unique_ptr<Method> method = CreateMethod(plan).value();
  method->RunTask(0, kGoOn);
  const std::string saved = method->Save();
  for (size_t size = 1; size < saved.size(); ++size) {
    EXPECT_TRUE(absl::IsDataLoss(CreateMethod(plan, saved.substr(0, size)).status())) << size;
  }
  PrepareOnThisThread(*method);
  std::mt19937 random(1);
  int refused = 0;
  for (int trial = 0; trial < 300; ++trial) {
    std::string damaged = method->Save();
    damaged[random() % damaged.size()] ^= static_cast<char>(1 << random() % 8);
    absl::StatusOr<std::unique_ptr<Method>> restored = CreateMethod(plan, damaged);
    refused += !restored.ok();
    if (!restored.ok()) continue;
    const Tally tally = RunPivots(*std::move(restored), [](auto&) {}).back();
    const Answer answer = Reweighter(Pooled(plan.model, {tally})).At({1, 1.2, 1});
    EXPECT_TRUE(std::isfinite(answer.value[Field::kLogZRatio] + answer.error[Field::kR2]));
  }
  EXPECT_GT(refused, 50);
  EXPECT_LT(refused, 250);
}

TEST(PivotPool, IsTheSameFromItsCacheAndFromItsParts) {
  const Plan plan = SmallPivotPlan();
  const std::array tallies = {RunPivots(plan).back(), RunPivots(SmallPivotPlan({}, 1)).back()};
  Pool merged(plan.model, plan.length);
  for (const Tally& tally : tallies) {
    Pool part(plan.model, plan.length);
    ASSERT_TRUE(part.Add(tally).ok());
    Pool cached(plan.model, plan.length);
    ASSERT_TRUE(cached.Restore(part.Save()));
    merged.AddPool(cached);
  }
  const Histogram histogram = merged.Unfold(plan.model.height_rule());
  const Histogram expected = Pooled(plan.model, {tallies[0], tallies[1]});
  EXPECT_THAT(histogram.sums, testing::Pointwise(testing::DoubleNear(1e-9), expected.sums));
  EXPECT_EQ(histogram.round_trips, expected.round_trips);
  EXPECT_GT(std::ranges::max(histogram.round_trips), 1);
  double total = 0;
  for (size_t bin = 0; bin < histogram.bins.size(); ++bin)
    total += std::exp(histogram.LogCount(bin).value);
  EXPECT_NEAR(total, 1, 1e-12);
}

TEST(PivotPlan, HasMemoryInProportionToTheLength) {
  const auto bytes = [](int length) {
    return PeakBytes(PlanFor("localisation method=pivot", {.length = length}, 1.01).value(), 4);
  };
  EXPECT_LT(bytes(1 << 22), 4 * bytes(1 << 20));
  EXPECT_LT(bytes(1 << 22), 3e9);
}

TEST(PivotPlan, RefusesWhatItCannotDo) {
  const auto refusal = [](const PlanRequest& request, double high) {
    return std::string(PlanFor("localisation method=pivot", request, high).status().message());
  };
  EXPECT_THAT(refusal({.length = (1 << 22) + 1}, 1), HasSubstr("from 1 to 4194304"));
  std::vector<int> kept;
  for (int i = 1; i <= 20; ++i) kept.push_back((1 << 22) - i);
  EXPECT_THAT(refusal({.length = 1 << 22, .kept_lengths = kept}, 1),
              HasSubstr("keep fewer lengths"));
}

TEST(PivotPlan, AcceptsItsDefaultFocusEverywhere) {
  for (int dimension = 2; dimension <= kLargestDimension; ++dimension) {
    for (int interface = 1; interface < dimension; ++interface) {
      const Model model =
          Model::Create({"localisation method=pivot", dimension, interface}).value();
      for (int length = 1; length <= 1 << 22; length *= 2) {
        const Focus focus = MakeFocus(model, {}, length).value();
        EXPECT_LT(focus.interface.low, 1);
        EXPECT_GT(focus.interface.high, 1);
        EXPECT_TRUE(MakePlan(model, {.length = length, .focus = focus}).ok()) << length;
      }
    }
  }
}

TEST(PlanAdvice, RecommendsEachMethodOnlyWhereItWins) {
  const auto advice = [](const std::string& name, int length, double high) {
    return AdviceOn(PlanFor(name, {.length = length}, high).value());
  };
  EXPECT_THAT(advice("localisation", 4096, 1.1), HasSubstr("the method pivot"));
  EXPECT_THAT(advice("localisation size", 1024, 1.1), HasSubstr("the method pivot"));
  EXPECT_EQ(advice("localisation", 4096, 2), "");
  EXPECT_EQ(advice("localisation", 64, 1.1), "");
  EXPECT_EQ(advice("adsorption", 4096, 1.1), "");
  EXPECT_EQ(advice("localisation method=pivot", 4096, 1.1), "");
  EXPECT_THAT(advice("localisation method=pivot", 4096, 2), HasSubstr("use flatPERM"));
}

}  // namespace
}  // namespace permea
