#include <gtest/gtest.h>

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
  EXPECT_EQ(DoubtAt(1000, tally), Doubt::kDominantBatch);
  EXPECT_EQ(DoubtAt(0.5, tally), Doubt::kNone);
}

TEST_F(Reliability, DoubtsAnUnvisitedBinOnlyWhereItCouldMatter) {
  Tally tally = Sampled(32, 10);
  tally.exponents[10] += 16;
  for (Tally::Batch& batch : tally.batches) batch.sums[10] = 0;
  EXPECT_EQ(DoubtAt(1000, tally), Doubt::kUnvisitedBins);
  EXPECT_EQ(DoubtAt(1e6, tally), Doubt::kUnvisitedBins);
  EXPECT_EQ(DoubtAt(0.5, tally), Doubt::kNone);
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
