// The analysis on random lines of directed walks that its rules were not set on.

#include "gtest/gtest.h"
#include "tests/benchmarks/critical/score.h"

namespace permea {
namespace {

constexpr uint64_t kBankSeed = 101;
// That of release 0.1.0 on the first-order lines of these 120.
constexpr double kReleasedMeanMiss = 0.0063;

// The bank is fixed by its seed. Of the lines of other seeds, about 1 in 500 is over two errors
// off, so chance would not put 7 of 120 there; about 1 such bank in 10 has a line beyond three.
TEST(Bank, StarredWeightsAreRightWithinTheirErrors) {
  Score score;
  for (const BankLine& line : MakeBank(120, kBankSeed)) score.Add(line, line.MakeSlice());
  EXPECT_GE(score.starred_first_order.tries, 40);
  EXPECT_GE(score.starred_near_a_meeting.tries, 30);
  EXPECT_GE(score.starred_with_noise.tries, 40);

  EXPECT_GE(score.starred.misses.size(), 0.85 * score.starred.tries);
  EXPECT_LE(score.starred.Beyond(2), 0.05 * score.starred.misses.size());
  EXPECT_EQ(score.starred.Beyond(3), 0);
  EXPECT_LE(score.starred_first_order.MeanMiss(), kReleasedMeanMiss / 3);
  for (const Misses* others :
       {&score.jumps, &score.exponents, &score.collapsed_weights, &score.collapsed_exponents}) {
    EXPECT_GE(others->misses.size(), 0.6 * others->tries);
    EXPECT_LE(others->Beyond(2), 0.1 * others->misses.size());
  }
  for (const Score::Verdicts& verdicts : score.verdicts) {
    EXPECT_GE(verdicts.clearly_right, 3 * verdicts.undecided);
    EXPECT_LE(verdicts.likely_wrong + verdicts.clearly_wrong, 2);
  }
}

TEST(Bank, ShowsASamplerWhoseWeightIsOffByOnePercent) {
  Score score;
  for (const BankLine& line : MakeBank(20, kBankSeed)) {
    Slice biased = line.MakeSlice();
    biased.read = [read = biased.read](std::vector<double> weights, const StopFlag& stop) {
      for (double& weight : weights) weight *= 1.01;
      return read(weights, stop);
    };
    score.Add(line, biased);
  }
  EXPECT_GE(score.starred.Beyond(3), 3);
}

}  // namespace
}  // namespace permea
