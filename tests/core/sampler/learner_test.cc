#include "core/sampler/learning/learner.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "core/sampler/guide/guide.h"
#include "core/sampler/learning/legendre.h"
#include "core/sampler/learning/schedule.h"
#include "core/sampler/planning.h"
#include "core/sampler/sampler.h"
#include "tests/core/specimens/specimens.h"

namespace permea {
namespace {

Plan PlanOf(const Model& model, int length) {
  return MakePlan(model,
                  {.length = length, .focus = MakeFocus(model, {}, length).value(), .seed = 1})
      .value();
}

void RunStage(Learner& learner, bool backwards = false) {
  const int tasks = learner.task_count();
  for (int i = 0; i < tasks; ++i) learner.RunTask(backwards ? tasks - 1 - i : i, StopFlag(false));
  learner.FinishStage();
}

std::shared_ptr<const Guide> Learn(const Plan& plan, const std::string& saved = "",
                                   bool backwards = false) {
  const std::unique_ptr<Learner> learner = Learner::Create(plan, saved).value();
  while (learner->task_count() > 0) RunStage(*learner, backwards);
  return learner->guide();
}

// Returns the variance of ln Z times the steps, for a model with one binned weight.
double NoiseTimesSteps(const std::shared_ptr<const Guide>& guide, double weight) {
  constexpr uint64_t kUnits = 300;
  Sampler sampler(guide);
  double steps = 0;
  double sum = 0;
  double squares = 0;
  for (uint64_t unit = 0; unit < kUnits; ++unit) {
    std::vector<Tally> tallies = EmptyTallies(*guide);
    sampler.Run({unit, 64}, StopFlag(false));
    sampler.AddTo(tallies);
    const Tally& tally = tallies.back();
    const std::vector<double>& sums = tally.batches[unit % tally.batches.size()].sums;
    double z = 0;
    for (size_t bin = 0; bin < sums.size(); ++bin) {
      z += std::ldexp(sums[bin], tally.exponents[bin]) * std::pow(weight, bin);
    }
    steps += static_cast<double>(sampler.steps());
    sum += z;
    squares += z * z;
  }
  return (squares / sum / sum - 1.0 / kUnits) * steps;
}

class Restarts : public testing::TestWithParam<const char*> {};
INSTANTIATE_TEST_SUITE_P(Learner, Restarts,
                         testing::Values("pulled-localised", "polymer vary=w,y",
                                         "polymer vary=b,u sequence=HHP"));

TEST_P(Restarts, LeadToOneGuideInAnyOrderAndFromAnyStage) {
  const Plan plan = PlanOf(ModelNamed(GetParam()), 20);
  const std::vector<int32_t> expected = Learn(plan)->importance(20);
  EXPECT_EQ(Learn(plan, "", true)->importance(20), expected);
  const std::unique_ptr<Learner> learner = Learner::Create(plan).value();
  while (learner->task_count() > 0) {
    RunStage(*learner);
    EXPECT_EQ(Learn(plan, learner->Save())->importance(20), expected);
  }
}

TEST_P(Restarts, KeepTheFinishedTasksOfARound) {
  const Plan plan = PlanOf(ModelNamed(GetParam()), 12);
  const std::vector<int32_t> expected = Learn(plan)->importance(12);
  // Each life ends with the first task that changes what is saved.
  std::string saved = Learner::Create(plan).value()->Save();
  size_t lives = 0;
  for (bool changed = true; changed; ++lives) {
    const std::unique_ptr<Learner> learner = Learner::Create(plan, saved).value();
    for (int task = 0; learner->Save() == saved && learner->task_count() > 0;) {
      if (task == learner->task_count()) {
        learner->FinishStage();
        task = 0;
      } else {
        learner->RunTask(task++, StopFlag(false));
      }
    }
    changed = std::exchange(saved, learner->Save()) != learner->Save();
  }
  EXPECT_EQ(Learn(plan, saved)->importance(12), expected);
  size_t steps = 1;
  for (const LearningRound& round : LearningRounds(plan)) steps += round.tasks + 1;
  EXPECT_EQ(lives, steps);
}

TEST(Learner, RefusesSavedBytesThatAreCutOrOfAnotherVersion) {
  const Plan plan = PlanOf(ModelNamed("localisation"), 12);
  const std::unique_ptr<Learner> learner = Learner::Create(plan).value();
  while (learner->task_count() > 0) RunStage(*learner);
  const std::string saved = learner->Save();
  for (const std::string& bytes : {saved.substr(0, 5), saved.substr(0, saved.size() - 4),
                                   saved + "x", "\x7f" + saved.substr(1)}) {
    EXPECT_EQ(Learner::Create(plan, bytes).status().code(), absl::StatusCode::kDataLoss);
  }
}

TEST(Learner, GoesOnInTheEditionInWhichItBegan) {
  const Plan plan = PlanOf(ModelNamed("localisation"), 40);
  Plan released = plan;
  released.edition = Edition::kFirst;
  const std::unique_ptr<Learner> learner = Learner::Create(released).value();
  for (int stage = 0; stage < 7; ++stage) RunStage(*learner);
  const std::shared_ptr<const Guide> resumed = Learn(plan, learner->Save());
  EXPECT_EQ(resumed->plan().edition, Edition::kFirst);
  EXPECT_EQ(resumed->importance(40), Learn(released)->importance(40));
  EXPECT_NE(resumed->importance(40), Learn(plan)->importance(40));
}

// A variance from 300 units is known to 8%, so a ratio of 1 falls below 0.6
// less than once in 100,000 times.
TEST(Learner, FindsPromisesThatLessenTheNoise) {
  for (const auto& [name, weight] : {std::pair("localisation", "w"), {"polymer vary=u", "u"}}) {
    const Model model = ModelNamed(name);
    const Focus focus = MakeFocus(model, {{weight, {1.6, 1.6}}}).value();
    const std::shared_ptr<const Guide> learned =
        Learn(MakePlan(model, {.length = 64, .focus = focus, .seed = 1}).value());
    Plan plain = learned->plan();
    if (!model.is_polymer()) plain.edition = Edition::kFirst;
    const auto blind = std::make_shared<Guide>(plain, plain.kept_lengths, FirstPromises(plain));
    for (int n = 1; n <= 64; ++n) blind->SetImportance(n, learned->importance(n));
    EXPECT_LT(NoiseTimesSteps(learned, 1.6), 0.6 * NoiseTimesSteps(blind, 1.6)) << name;
  }
}

// A guide that is off by a constant factor for each step would starve or flood the long lengths.
TEST(Learner, KeepsToursNearTheirNominalSize) {
  for (const ModelDescription& description :
       {ModelDescription{"localisation", 3, 1},
        {.name = "localised-bisolvent", .fixed = {{"w", 20}}},
        {.name = "full", .fixed = {{"b", 0}, {"w", 2}, {"y", 1e-6}}},
        {.name = "pulled-localised", .fixed = {{"y", 30}}},
        {"collapse"},
        {"adsorption lattice=honeycomb"},
        {"semiflexible"},
        {"copolymer sequence=H7P5HP"},
        {.name = "polymer walks=trails", .fixed = {{"u", 3}}}}) {
    const Model model = Model::Create(description).value();
    Sampler sampler(Learn(PlanOf(model, 100)));
    ASSERT_TRUE(sampler.Run({.tours = 200}, StopFlag(false)));
    const double walks = sampler.steps() / 200.0 / 100;
    EXPECT_GT(walks, 1) << model.Title();
    EXPECT_LT(walks, 2 * kWalksPerTour) << model.Title();
  }
}

TEST(Units, SpendATourLimitExactlyAndEvenly) {
  const std::shared_ptr<const Guide> guide = Learn(PlanOf(ModelNamed("localisation"), 10));
  for (uint64_t limit : {1, 31, 33, 1000, 12345678}) {
    std::vector<uint64_t> batches(guide->plan().batches);
    uint64_t tours = 0;
    for (uint64_t index = 0;; ++index) {
      const Unit unit = UnitSizesOf(*guide).Next(index, tours, limit);
      if (unit.tours == 0) break;
      tours += unit.tours;
      batches[index % batches.size()] += unit.tours;
    }
    EXPECT_EQ(tours, limit);
    const auto [least, most] = std::minmax_element(batches.begin(), batches.end());
    EXPECT_LE(*most - *least, 1u);
  }
}

TEST(Plan, KeepsHalfOfEachLengthThatPhiNeeds) {
  const Model slice = Model::Create({.name = "localised-bisolvent", .fixed = {{"w", 6}}}).value();
  for (int length : {1000, 1024, 4096}) {
    const std::vector<int> kept = PlanOf(slice, length).kept_lengths;
    for (int n = length; n > 0; n /= 2) {
      EXPECT_TRUE(std::binary_search(kept.begin(), kept.end(), n)) << n;
    }
  }
}

TEST(Legendre, TransformsAgreeWithDirectLoops) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> noise(-5, 5);
  const LogWeightGrid grid = {{{{-3, 0, 0.5}, {-1, 2}, {-0.5, 0, 1, 4}}}};
  std::vector<Model> models = EveryKindOfModel();
  for (const char* varied : {"y", "y,k", "b,y,u", "y,u,k"}) {
    models.push_back(Polymer(std::string("height=signed vary=") + varied));
  }
  for (const Model& model : models) {
    const BinLayout layout(model, 9);
    std::vector<double> log_counts(layout.size());
    std::vector<double> offsets(grid.size());
    for (double& value : log_counts) value = noise(random);
    for (double& value : offsets) value = noise(random);
    const std::vector<double> envelope = UpperEnvelope(layout, grid, offsets);
    std::vector<double> sums(grid.size());
    layout.ForEach([&](int64_t bin, const Counts& q) {
      double largest = -HUGE_VAL;
      for (size_t t = 0; t < grid.size(); ++t) {
        const auto [first, second, third] = layout.axes();
        const double dot = grid.axes[0][t % 3] * q[first] + grid.axes[1][t / 3 % 2] * q[second] +
                           grid.axes[2][t / 6] * q[third];
        largest = std::max(largest, dot + offsets[t]);
        sums[t] += std::exp(dot + log_counts[bin]);
      }
      EXPECT_NEAR(envelope[bin], largest, 1e-9) << model.Title();
    });
    const std::vector<double> log_sums =
        LogPartitionSums(layout, log_counts, grid, StopFlag(false));
    for (size_t t = 0; t < grid.size(); ++t) {
      EXPECT_NEAR(log_sums[t], std::log(sums[t]), 1e-3) << model.Title();
    }
  }
}

}  // namespace
}  // namespace permea
