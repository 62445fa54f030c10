#include "core/sampler/kernel/kernel.h"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <random>
#include <tuple>

#include "core/exact/enumeration.h"
#include "core/lattice/lattices.h"
#include "core/model/bin_layout.h"
#include "core/sampler/guide/promises.h"
#include "core/sampler/planning.h"
#include "core/thermo/reweighter.h"
#include "hwy/targets.h"
#include "tests/core/specimens/specimens.h"

namespace permea {
namespace {

// Under it, every child survives until the swarm is crowded.
constexpr int32_t kLavish = 60 * kTicksPerOctave;

Guide MakeGuide(const Model& model, int length, const std::function<int32_t(int)>& importance,
                Edition edition = Edition::kSecond) {
  Plan plan = MakePlan(model, {.length = length, .focus = MakeFocus(model, {}).value()}).value();
  plan.edition = edition;
  // Promises at random must not change what is estimated.
  std::mt19937 random(1);
  Promises promises = FirstPromises(plan);
  for (int8_t& promise : promises)
    promise = static_cast<int8_t>(static_cast<int>(random() % 49) - 24);
  Guide guide(plan, {length}, promises);
  for (int n = 1; n <= length; ++n) {
    std::vector<int32_t> row(BinLayout(model, n).size());
    for (int32_t& entry : row) entry = importance(n);
    guide.SetImportance(n, row);
  }
  return guide;
}

// The estimated counts of the longest length, [bin * channels + channel].
std::vector<double> Estimates(const Guide& guide, Kernel& kernel, uint64_t tours, uint64_t unit) {
  SampleSums sums(guide, SampleSums::Ensemble::kModel);
  RandomStream random(guide.plan(), RandomStream::kProduction, unit);
  kernel.RunTours(tours, random, sums, StopFlag(false));
  const absl::Span<const double> found = sums.At(guide.longest());
  const int channels = ChannelCount(guide.plan().model);
  std::vector<double> counts;
  for (size_t i = 0; i < found.size(); ++i) {
    const double importance = guide.importance(guide.longest())[i / channels];
    counts.push_back(found[i] * std::exp2(-importance / kTicksPerOctave) / tours);
  }
  return counts;
}

std::vector<double> ExactCounts(const Model& model, int length) {
  const Tally tally = ExactTally(model, length, Enumerate(model, length)->counts());
  std::vector<double> counts = tally.batches[0].sums;
  for (size_t i = 0; i < counts.size(); ++i) {
    counts[i] = std::ldexp(counts[i], tally.exponents[i / ChannelCount(model)]);
  }
  return counts;
}

TEST(Kernel, CountsEveryWalkInItsBinWhenNoneIsPruned) {
  std::vector<Model> models = EveryKindOfModel();
  std::ranges::copy(ModelsBeyondThePaper(), std::back_inserter(models));
  std::mt19937 random(1);
  for (int i = 0; i < 150; ++i) models.push_back(RandomPolymer(random));
  for (const Model& model : models) {
    // A swarm has room for all walks of this length.
    const int longest = LengthWithWalks(model, 3000);
    for (int length : {1, 2, longest}) {
      SCOPED_TRACE(model.Title() + " at " + std::to_string(length));
      const Guide guide = MakeGuide(model, length, [](int) { return kLavish; });
      Kernel kernel(guide);
      const std::vector<double> found = Estimates(guide, kernel, 128, 0);
      const std::vector<double> exact = ExactCounts(model, length);
      ASSERT_EQ(found.size(), exact.size());
      for (size_t i = 0; i < exact.size(); ++i) {
        ASSERT_NEAR(found[i], exact[i],
                    1e-12 * std::abs(exact[i]) + 1e-9 * (model.Lowest(Slot::kHeight, 1) < 0))
            << i;
      }
    }
  }
}

TEST(Kernel, LosesNoStepOfSeveralContactsWhereTheTargetsHaveAKink) {
  const Model model = Polymer("vary=u lattice=triangular");
  constexpr int kLength = 5;
  Guide guide = MakeGuide(model, kLength, [](int) { return kLavish; });
  for (int n = 1; n <= kLength; ++n) {
    std::vector<int32_t> importance = guide.importance(n);
    importance[0] += 2 * kLavish;
    guide.SetImportance(n, importance);
  }
  Kernel kernel(guide);
  const std::vector<double> found = Estimates(guide, kernel, 64, 0);
  const std::vector<double> exact = ExactCounts(model, kLength);
  for (size_t c = 1; c < exact.size(); ++c) EXPECT_NEAR(found[c], exact[c], 1e-9) << c;
}

// The largest |mean - exact| / error over the bins with many walks, were each count scaled by
// `bias`. It passes 6 by chance less than once in 100 million bins.
double LargestDeviation(const Guide& guide, uint64_t tours, int runs, double bias) {
  const std::vector<double> exact = ExactCounts(guide.plan().model, guide.longest());
  std::vector<double> sums(exact.size());
  std::vector<double> squares(exact.size());
  Kernel kernel(guide);
  for (int run = 0; run < runs; ++run) {
    const std::vector<double> found = Estimates(guide, kernel, tours, run);
    for (size_t i = 0; i < exact.size(); ++i) {
      sums[i] += bias * found[i] - exact[i];
      squares[i] += std::pow(bias * found[i] - exact[i], 2);
    }
  }
  const double many = *std::max_element(exact.begin(), exact.end()) / 30;
  double largest = 0;
  for (size_t i = 0; i < exact.size(); ++i) {
    if (exact[i] < many) continue;
    largest =
        std::max(largest, std::abs(sums[i]) / std::sqrt(squares[i] - sums[i] * sums[i] / runs));
  }
  return largest;
}

TEST(Kernel, IsUnbiasedUnderAnErraticGuide) {
  std::mt19937 random(1);
  for (const auto& [description, edition] :
       {std::pair(ModelDescription{"pulled-localised"}, Edition::kFirst),
        {{"localisation", 3, 1}, Edition::kFirst},
        {{"pulled-localised"}, Edition::kSecond},
        {{"localised-bisolvent"}, Edition::kSecond},
        {{"localisation", 3, 1}, Edition::kSecond},
        {{"localisation", 4, 3}, Edition::kSecond},
        {{"polymer vary=k wall"}, Edition::kSecond},
        {{"polymer vary=u"}, Edition::kSecond}}) {
    const Model model = Model::Create(description).value();
    SCOPED_TRACE(model.Title());
    const auto erratic = [&](int n) {
      return ToTicks(1 - n * std::log(2.0 * model.dimension() - 1.3) + 1e-3 * (random() % 1500));
    };
    const Guide guide = MakeGuide(model, 16 - 2 * model.dimension(), erratic, edition);
    EXPECT_LT(LargestDeviation(guide, 64, 4000, 1), 6);
    EXPECT_GT(LargestDeviation(guide, 64, 4000, 1.01), 6);
  }
}

TEST(Kernel, IsUnbiasedWhenACrowdIsThinned) {
  const Guide guide = MakeGuide(ModelNamed("localisation"), 13, [](int) { return kLavish; });
  EXPECT_LT(LargestDeviation(guide, 4, 1000, 1), 6);
  EXPECT_GT(LargestDeviation(guide, 4, 1000, 1.03), 6);
}

TEST(Kernel, TakesBoundedWorkUnderAGuideThatWantsEverything) {
  const Guide guide = MakeGuide(ModelNamed("localisation"), 300, [](int) { return kLavish; });
  SampleSums sums(guide, SampleSums::Ensemble::kModel);
  RandomStream random(guide.plan(), RandomStream::kProduction, 0);
  EXPECT_LE(Kernel(guide).RunTours(5, random, sums, StopFlag(false)), 5u * 300 * 4 * kWalksPerTour);
}

TEST(Kernel, KeepsItsSumsFiniteAndItsAnswersFlaggedUnderAGuideThatHasFailed) {
  const Model model = Polymer("vary=u");
  const auto guide = std::make_shared<Guide>(MakeGuide(model, 900, [](int) { return kLavish; }));
  Tally tally = {.length = 900, .exponents = std::vector<int32_t>(guide->importance(900).size())};
  Kernel kernel(*guide);
  for (int batch = 0; batch < 16; ++batch) {
    SampleSums sums(*guide, SampleSums::Ensemble::kModel);
    RandomStream random(guide->plan(), RandomStream::kProduction, batch);
    kernel.RunTours(8, random, sums, StopFlag(false));
    tally.batches.push_back({8, {sums.At(900).begin(), sums.At(900).end()}});
  }
  EXPECT_EQ(Reweighter(Pooled(model, {tally})).At(kUnitWeights).doubt, Doubt::kFewSamples);
}

// A rod has every size in closed form, and the sum of its squares passes 32 bits.
TEST(Kernel, MeasuresALongRodExactly) {
  constexpr int kLength = 4000;
  const Guide guide = MakeGuide(Polymer("lattice=triangular size", {{"k", 0}}), kLength,
                                [](int) { return 4 * kTicksPerOctave; });
  Kernel kernel(guide);
  const std::vector<double> sums = Estimates(guide, kernel, 1, 0);
  EXPECT_NEAR(sums[0], 6, 1e-9);
  EXPECT_NEAR(sums[3] / 6, kLength * kLength, 1e-5);
  EXPECT_NEAR(sums[4] / 6, kLength * kLength / 2.0, 1e-5);
  EXPECT_NEAR(sums[5] / 6, kLength * (kLength + 2) / 12.0, 1e-5);
}

TEST(Kernel, GivesTheSameBitsWithEveryInstructionSetAndAfterOtherWork) {
  for (const auto& [model, growth, length] :
       {std::tuple(ModelNamed("full"), 2.66, 70),
        std::tuple(ModelNamed("localised-bisolvent"), 2.66, 260),
        std::tuple(Model::Create({"localisation", 4, 2}).value(), 6.78, 300),
        std::tuple(Polymer("vary=k lattice=fcc size"), 10.06, 140),
        std::tuple(Polymer("vary=u sequence=HHP size"), 2.6, 200),
        std::tuple(Polymer("vary=u lattice=fcc walks=trails wall"), 10.8, 200)}) {
    const Guide guide = MakeGuide(
        model, length, [rate = std::log(growth)](int n) { return ToTicks(2 - n * rate); });
    Kernel used(guide);
    Estimates(guide, used, 100, 1);
    const std::vector<double> expected = Estimates(guide, used, 150, 0);
    EXPECT_NE(expected, Estimates(guide, used, 150, 2));
    for (int64_t target : hwy::SupportedAndGeneratedTargets()) {
      hwy::SetSupportedTargetsForTest(target);
      Kernel fresh(guide);
      EXPECT_EQ(Estimates(guide, fresh, 150, 0), expected) << hwy::TargetName(target);
    }
    hwy::SetSupportedTargetsForTest(0);
  }
}

}  // namespace
}  // namespace permea
