// The fit over all lengths, on directed walks with a ladder of halves, and with noise like that of
// independent chains.
#include "core/analysis/scaling_fit.h"

#include <cmath>

#include "gmock/gmock.h"
#include "tests/core/analysis/lines.h"

namespace permea {
namespace {

struct KnownLine {
  double below;
  WeightRange range;
  double critical_weight;
};
// Both have phi = 1/2.
constexpr std::array<KnownLine, 2> kKnownLines = {{{1, {0.8, 1.25}, 1}, {0, {1.7, 2.4}, 2}}};

Slice LadderOfHalves(const KnownLine& line) {
  std::vector<int> lengths;
  for (int length = 4; length <= 4096; length *= 2) lengths.push_back(length);
  return Remembering(
      DirectedSlice(Path::AlongWeight(Slot::kInterface, {line.below, 1, 1}), lengths));
}

CriticalFits ScalingOf(const Slice& slice, const WeightRange& range) {
  const StopFlag never = false;
  Scan scan = Scan::Create(slice, range, never).value();
  while (scan.Refine(CandidateScaling(scan), never).value()) {
  }
  return FitScaling(scan);
}

TEST(ScalingFit, FindsTheExactPoints) {
  for (const KnownLine& line : kKnownLines) {
    const CriticalFits fits = ScalingOf(LadderOfHalves(line), line.range);
    EXPECT_TRUE(Covers(fits.weight.finding, line.critical_weight, 1e-3));
    EXPECT_TRUE(Covers(fits.exponent.finding, 0.5, 0.01));
  }
}

TEST(ScalingFit, FindsNothingInsideAPhase) {
  const Slice slice = LadderOfHalves(kKnownLines[0]);
  for (const WeightRange& range : {WeightRange{0.3, 0.8}, {1.3, 3}}) {
    EXPECT_FALSE(ScalingOf(slice, range).weight.finding.estimate.has_value()) << range.low;
  }
}

// Were the whole errors standard ones, 7 of 40 would be off by two errors once in 600 times.
TEST(ScalingFit, CoversTheTruthInNoise) {
  constexpr int kNoisyLines = 40;
  for (const KnownLine& line : kKnownLines) {
    const Slice exact = LadderOfHalves(line);
    for (double noise : {1e-4, 1e-3}) {
      int weights_off = 0;
      int exponents_off = 0;
      int off_if_wrong = 0;
      for (int seed = 1; seed <= kNoisyLines; ++seed) {
        const CriticalFits fits =
            ScalingOf(WithNoise(exact, noise, seed, Lengths::kIndependent), line.range);
        weights_off += !Covers(fits.weight.finding, line.critical_weight, 50 * noise, 2);
        exponents_off += !Covers(fits.exponent.finding, 0.5, 200 * noise, 2);
        off_if_wrong += !Covers(fits.exponent.finding, 0.5 + 250 * noise, 1, 2);
      }
      EXPECT_LT(weights_off, 7);
      EXPECT_LT(exponents_off, 7);
      EXPECT_GE(off_if_wrong, 7);
    }
  }
}

}  // namespace
}  // namespace permea
