#include "core/histogram/pool.h"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <map>
#include <numbers>
#include <tuple>

#include "core/exact/walk_counts.h"
#include "tests/core/oracle/oracle.h"
#include "tests/core/specimens/specimens.h"

namespace permea {
namespace {

class PoolTest : public testing::Test {
 protected:
  // One step has two bins, m = 0 and m = 1. The batches give their tours and their sum at m = 0.
  static Tally OneStep(int exponent, const std::vector<std::pair<uint64_t, double>>& batches) {
    Tally tally = {.length = 1, .exponents = {exponent, exponent}};
    for (const auto& [tours, sum] : batches) tally.batches.push_back({tours, {sum, 0}});
    return tally;
  }
  Estimate LogCountOf(const std::vector<Tally>& tallies) const {
    return Pooled(model_, tallies).LogCount(0);
  }

  const Model model_ = ModelNamed("localisation");
};

TEST_F(PoolTest, WeighsJobsByExposure) {
  const Estimate pooled =
      LogCountOf({OneStep(1, {{10, 12}, {10, 8}}), OneStep(-2, {{1, 9}, {2, 20}})});
  EXPECT_DOUBLE_EQ(pooled.value, std::log((20 + 29) / (20 / 2.0 + 3 * 4.0)));
}

TEST_F(PoolTest, KeepsCountsFarOutsideTheRangeOfADouble) {
  const Tally careful = OneStep(20000, {{1, 3}, {1, 3}});
  const Tally careless = OneStep(90000, {{500, 0}, {500, 0}});
  for (const Estimate& pooled :
       {LogCountOf({careful, careless}), LogCountOf({careless, careful})}) {
    EXPECT_DOUBLE_EQ(pooled.value, std::log(3) + 20000 * std::numbers::ln2);
  }
}

TEST_F(PoolTest, ErrorOfEvenBatchesIsTheStandardErrorOfTheirMean) {
  const Estimate pooled = LogCountOf({OneStep(0, {{1, 9997}, {1, 9999}, {1, 10001}, {1, 10003}})});
  EXPECT_NEAR(pooled.error, std::sqrt(20.0 / 3 / 4) / 10000, 1e-10);
}

TEST_F(PoolTest, BatchesThatAgreeButForRoundingHaveNoError) {
  EXPECT_EQ(LogCountOf({OneStep(0, {{3, 0.3}, {7, 0.7}, {0, 0}, {11, 1.1}})}).error, 0);
}

TEST_F(PoolTest, ALoneBatchOrALoneSampleHasALargeFiniteError) {
  for (const Tally& tally : {OneStep(0, {{5, 9}, {0, 0}}), OneStep(0, {{1, 1}, {999, 0}})}) {
    EXPECT_GT(LogCountOf({tally}).error, 1);
    EXPECT_LT(LogCountOf({tally}).error, 10);
  }
}

TEST_F(PoolTest, ExactTallyTakesPrecedenceInAnyOrder) {
  const Tally exact = ExactTally(model_, 1, CountWalks(model_, 1));
  const Tally sampled = OneStep(0, {{1, 5}, {1, 9}});
  for (const auto& tallies : {std::vector{exact, sampled, exact}, std::vector{sampled, exact}}) {
    EXPECT_TRUE(Pooled(model_, tallies).exact);
    EXPECT_DOUBLE_EQ(LogCountOf(tallies).value, std::log(2));
    EXPECT_EQ(LogCountOf(tallies).error, 0);
  }
}

TEST_F(PoolTest, JobWithoutToursAddsNothing) {
  Pool pool(model_, 1);
  ASSERT_TRUE(pool.Add(OneStep(-50, {{0, 0}, {0, 0}})).ok());
  EXPECT_TRUE(pool.empty());
  EXPECT_TRUE(pool.Unfold(model_.height_rule()).bins.empty());
}

TEST_F(PoolTest, RefusesADamagedTallyAndKeepsWhatItHad) {
  const Tally good = OneStep(0, {{1, 5}, {1, 9}});
  const std::vector<std::function<void(Tally&)>> damages = {
      [](Tally& tally) { tally.length = 2; },
      [](Tally& tally) { tally.exponents.pop_back(); },
      [](Tally& tally) { tally.exponents[1] = INT32_MIN; },
      [](Tally& tally) { tally.batches.resize(33, tally.batches[0]); },
      [](Tally& tally) { tally.exact = true; },
      [](Tally& tally) { tally.batches[1].sums.pop_back(); },
      [](Tally& tally) { tally.batches[1].sums[1] = NAN; },
      [](Tally& tally) { tally.batches[1].sums[1] = INFINITY; },
      [](Tally& tally) { tally.batches[1].sums[1] = -1; },
      [](Tally& tally) { tally.batches[1].tours = 0; },
  };
  Pool pool(model_, 1);
  ASSERT_TRUE(pool.Add(good).ok());
  for (const auto& damage : damages) {
    Tally tally = good;
    damage(tally);
    EXPECT_EQ(pool.Add(tally).code(), absl::StatusCode::kDataLoss);
  }
  EXPECT_EQ(pool.Unfold(model_.height_rule()).sums, Pooled(model_, {good}).sums);
}

// The two sums below each have a relative noise under 2%, so a false alarm needs five sigma.
TEST_F(PoolTest, SquaredErrorIsUnbiasedForUnevenAndMixedBatches) {
  const Tally exact = ExactTally(model_, 9, CountWalks(model_, 9));
  const Histogram truth = Pooled(model_, {exact});
  std::vector<uint64_t> lopsided(16, 0);
  lopsided[0] = 600, lopsided[1] = 300, lopsided[5] = 100;
  double actual = 0;
  double stated = 0;
  for (uint64_t seed = 0; seed < 2000; seed += 2) {
    const Histogram pooled =
        Pooled(model_, {PoissonTally(exact, lopsided, 4, seed),
                        PoissonTally(exact, std::vector<uint64_t>(32, 5), 8, seed + 1)});
    for (size_t bin = 0; bin < truth.bins.size(); ++bin) {
      actual += std::pow(pooled.LogCount(bin).value - truth.LogCount(bin).value, 2);
      stated += std::pow(pooled.LogCount(bin).error, 2);
    }
  }
  EXPECT_NEAR(stated / actual, 1, 0.1);
}

TEST(Unfold, GivesTheWalksOfEachHeightRule) {
  using Key = std::tuple<int, int, int>;
  const Model model = ModelNamed("full");
  const WalkCounts counts = CountWalks(model, 9);
  for (HeightRule rule : HeightRulesOf(model)) {
    std::map<Key, double> expected;
    for (const auto& [walk, number] : counts) {
      if (walk.length < 9 || (rule == HeightRule::kAbove && walk.distance < 0)) continue;
      expected[{walk.below, walk.interface, HeightOf(rule, walk.distance)}] += number;
    }
    const Histogram histogram = Pooled(model, {ExactTally(model, 9, counts)}, rule);
    ASSERT_EQ(histogram.bins.size(), expected.size());
    size_t bin = 0;
    for (const auto& [key, number] : expected) {
      const Counts& found = histogram.bins[bin].counts;
      EXPECT_EQ(Key(found.below, found.interface, found.height), key);
      EXPECT_NEAR(histogram.LogCount(bin++).value, std::log(number), 1e-13);
    }
  }
}

TEST(Unfold, FindsNoGapWhereOnlyGeometryLeavesBinsEmpty) {
  for (const Model& model : EveryKindOfModel()) {
    const Tally exact = ExactTally(model, 5, CountWalks(model, 5));
    EXPECT_TRUE(Pooled(model, {PoissonTally(exact, {100, 100}, 1, 1)}).gaps.empty())
        << model.Title();
  }
}

TEST_F(PoolTest, GapIsWorthOneSample) {
  const Histogram histogram = Pooled(model_, {OneStep(10, {{2, 5}, {2, 9}})});
  ASSERT_EQ(histogram.gaps.size(), 1);
  EXPECT_EQ(histogram.gaps[0].counts.interface, 1);
  const absl::Span<const double> lanes = absl::MakeConstSpan(histogram.sums).last(histogram.lanes);
  EXPECT_EQ(lanes.front(), 0);
  EXPECT_EQ(std::ldexp(lanes.back(), histogram.gaps[0].exponent), 1024 / 4);
}

}  // namespace
}  // namespace permea
