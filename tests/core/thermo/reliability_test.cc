#include <gtest/gtest.h>

#include <cmath>

#include "core/exact/walk_counts.h"
#include "core/thermo/reweighter.h"
#include "tests/core/oracle/oracle.h"
#include "tests/core/specimens/specimens.h"

namespace permea {
namespace {

// Ten steps, binned by m. At w = 1000 the bin m = 10 carries the answer.
class Reliability : public testing::Test {
 protected:
  Tally Sampled(int batches, double samples) const {
    return PoissonTally(exact_, std::vector<uint64_t>(batches, 100), samples, 1);
  }
  Doubt DoubtAt(double w, const Tally& tally) const {
    const Doubt doubt = Reweighter(Pooled(model_, {tally})).At({1, w, 1}).doubt;
    EXPECT_EQ(DoubtText(doubt).empty(), doubt == Doubt::kNone);
    return doubt;
  }

  const Model model_ = ModelNamed("localisation");
  const Tally exact_ = ExactTally(model_, 10, CountWalks(model_, 10));
};

TEST_F(Reliability, TrustsManySamplesInManyBatches) {
  for (double w : {1e-6, 1.0, 1e6}) EXPECT_EQ(DoubtAt(w, Sampled(16, 10)), Doubt::kNone);
}

TEST_F(Reliability, DoubtsNoSamples) {
  EXPECT_EQ(DoubtAt(1, Sampled(32, 1e-12)), Doubt::kNoSamples);
}

TEST_F(Reliability, DoubtsFewBatches) {
  EXPECT_EQ(DoubtAt(1, Sampled(4, 100)), Doubt::kFewBatches);
}

TEST_F(Reliability, DoubtsFewSamples) {
  EXPECT_EQ(DoubtAt(1000, Sampled(32, 0.005)), Doubt::kFewSamples);
}

TEST_F(Reliability, DoubtsOneBatchThatDominates) {
  Tally tally = Sampled(32, 10);
  tally.batches[7].sums[10] *= 30;
  EXPECT_EQ(DoubtAt(1000, tally), Doubt::kLargeError);
  EXPECT_EQ(DoubtAt(0.5, tally), Doubt::kNone);
}

TEST_F(Reliability, DoubtsAnUnvisitedBinOnlyWhereItCouldMatter) {
  Tally tally = Sampled(32, 10);
  tally.exponents[10] += 16;
  for (Tally::Batch& batch : tally.batches) batch.sums[10] = 0;
  EXPECT_EQ(DoubtAt(1000, tally), Doubt::kUnseenWalks);
  EXPECT_EQ(DoubtAt(1e6, tally), Doubt::kUnseenWalks);
  EXPECT_EQ(DoubtAt(0.5, tally), Doubt::kNone);
}

// Each of the 400 gaps is worth 0.1% of Z, against an error of 5%.
TEST(Unseen, ManySmallGapsAreNoCauseForDoubt) {
  constexpr int kLength = 799;
  Tally tally = {.length = kLength, .exponents = std::vector<int32_t>(kLength + 1)};
  for (int k = 0; k < 32; ++k) {
    tally.batches.push_back({100, std::vector<double>(kLength + 1)});
    for (int m = 0; m < kLength; m += 2) tally.batches[k].sums[m] = k % 2 == 0 ? 0.1 : 0.056;
  }
  const Answer answer = Reweighter(Pooled(ModelNamed("localisation"), {tally})).At(kUnitWeights);
  EXPECT_EQ(answer.doubt, Doubt::kNone);
  EXPECT_NEAR(answer.error[Field::kLogZ], 0.022 / 0.078 / std::sqrt(31), 1e-3);
}

// Walks below the interface weigh too little to be sampled: some have bins of their own, which stay
// empty, and some share a bin with walks that never go there.
TEST(Unseen, ErrorCoversAFixedQuantityThatNoSampleHasShown) {
  const Model model = Model::Create({.name = "full", .fixed = {{"b", 1e-4}}}).value();
  const WalkCounts counts = CountWalks(model, 10);
  WalkCounts seen = counts;
  std::erase_if(seen, [](const auto& entry) { return entry.first.below > 0; });
  const Tally tally =
      PoissonTally(ExactTally(model, 10, seen), std::vector<uint64_t>(32, 10), 1, 1);
  const Reweighter reweighter(Pooled(model, {tally}));
  for (const Weights& weights : {Weights{1e-4, 1, 1}, Weights{1e-4, 1e6, 1}, {1e-4, 1, 1e3}}) {
    const Answer answer = reweighter.At(weights);
    const Fields truth = SumDirectly(model, counts, 10, weights, model.height_rule());
    EXPECT_EQ(answer.value[Field::kDensityV], 0);
    EXPECT_GT(answer.error[Field::kDensityV], truth[Field::kDensityV]);
  }
}

TEST(Unseen, WallLeavesNoDoubtAboutTheSideBehindIt) {
  const Model model = Model::Create({.name = "full", .fixed = {{"b", 0}}}).value();
  const Tally exact = ExactTally(model, 10, CountWalks(model, 10));
  const Tally tally = PoissonTally(exact, std::vector<uint64_t>(32, 1), 0.1, 1);
  EXPECT_EQ(Reweighter(Pooled(model, {tally})).At({0, 1, 1}).error[Field::kDensityV], 0);
}

TEST_F(Reliability, TrustsBatchesThatAgreeOnlyAfterManyTours) {
  Tally tally = exact_;
  tally.exact = false;
  tally.batches.resize(16, exact_.batches[0]);
  EXPECT_EQ(DoubtAt(1e6, tally), Doubt::kFewSamples);
  for (Tally::Batch& batch : tally.batches) {
    batch.tours = 100;
    for (double& sum : batch.sums) sum *= 100;
  }
  EXPECT_EQ(DoubtAt(1e6, tally), Doubt::kNone);
}

}  // namespace
}  // namespace permea
