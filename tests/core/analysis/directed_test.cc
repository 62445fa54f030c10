// The analysis sees only finite walks. The truths are the paper's closed forms.

#include <cmath>
#include <random>

#include "absl/strings/match.h"
#include "gmock/gmock.h"
#include "tests/core/analysis/lines.h"

namespace permea {
namespace {

using ::testing::HasSubstr;

constexpr int kLongest = 1024;

double BoundaryAbove(double w) { return (2 * w - w * w) / (w * w - 2 * w + 2); }
double BoundaryBelow(double w) {
  return (w * w + w * (std::sqrt(w * w + 4 * w - 4) - 2)) / (4 * w - 4);
}

// Every method that gives a critical weight must cover the truth.
void ExpectWeightsCover(const CriticalAnalysis& analysis, double truth) {
  for (const Finding& finding : analysis.findings) {
    if (!absl::EndsWith(finding.quantity, "_c") || !finding.estimate.has_value()) continue;
    EXPECT_TRUE(Covers(finding, truth, INFINITY));
  }
}

void ExpectContinuous(Slot along, const Weights& held, const WeightRange& range, double truth) {
  SCOPED_TRACE(testing::Message() << "along " << WeightName(along) << " at b=" << held.below
                                  << " w=" << held.interface << " y=" << held.height);
  const CriticalAnalysis analysis = Analysed(DirectedLine(along, held, kLongest), range);
  EXPECT_EQ(analysis.order.VerdictName(), "continuous");
  const Finding& weight = analysis.findings[analysis.preferred];
  EXPECT_EQ(weight.method, "crossings");
  EXPECT_TRUE(Covers(weight, truth, 3e-3 * truth));
  ExpectWeightsCover(analysis, truth);
  const std::string phi = along == Slot::kHeight ? "phi_h" : "phi_m";
  EXPECT_TRUE(Covers(FindingOf(analysis, phi, "crossings"), 0.5, 0.02));
  EXPECT_TRUE(Covers(FindingOf(analysis, phi, "power_law"), 0.5, 0.05));
}

TEST(DirectedAnalysis, FindsAdsorption) {
  ExpectContinuous(Slot::kInterface, {0, 1, 1}, {1.2, 4}, 2);
}

TEST(DirectedAnalysis, FindsLocalisation) {
  ExpectContinuous(Slot::kInterface, {1, 1, 1}, {0.5, 3}, 1);
}

TEST(DirectedAnalysis, FindsPulling) { ExpectContinuous(Slot::kHeight, {0.5, 1, 1}, {0.5, 2}, 1); }

TEST(DirectedAnalysis, FindsBothEdgesOfTheLocalisedPhase) {
  ExpectContinuous(Slot::kBelow, {1, 6, 1}, {2.5, 5}, BoundaryBelow(6));
  ExpectContinuous(Slot::kInterface, {BoundaryAbove(1.5), 1, 1}, {1, 3}, 1.5);
}

TEST(DirectedAnalysis, CoversTheBoundaryWhereverItIsCut) {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> uniform;
  for (int trial = 0; trial < 4; ++trial) {
    const double w = 2 + 8 * uniform(random);
    const double truth = BoundaryBelow(w);
    ExpectContinuous(Slot::kBelow, {1, w, 1},
                     {truth * (0.85 - 0.1 * uniform(random)), truth * (1.1 + uniform(random))},
                     truth);
  }
}

TEST(DirectedAnalysis, CoversTheTruthWithShorterWalksToo) {
  for (int longest : {128, 200, 256, 512}) {
    SCOPED_TRACE(longest);
    const CriticalAnalysis analysis =
        Analysed(DirectedLine(Slot::kInterface, {0, 1, 1}, longest), {1.2, 4});
    EXPECT_TRUE(Covers(FindingOf(analysis, "w_c", "crossings"), 2, 0.05));
    EXPECT_TRUE(Covers(FindingOf(analysis, "phi_m", "crossings"), 0.5, 0.1, 2));
    ExpectWeightsCover(analysis, 2);
    EXPECT_GE(FindingOf(analysis, "w_c", "crossings").points.front().length, 32);
  }
}

TEST(DirectedAnalysis, FindsFirstOrderTransitionsFromTheirPeaks) {
  const CriticalAnalysis pulled_off =
      Analysed(DirectedLine(Slot::kInterface, {1, 1, 2}, kLongest), {1.5, 4});
  EXPECT_TRUE(Covers(FindingOf(pulled_off, "w_c", "peaks_variance_m"), (2.0 * 2 + 1) / 2, 0.005));
  EXPECT_TRUE(Covers(FindingOf(pulled_off, "height_exponent", "peaks_variance_m"), 1, 0.05));
  ExpectWeightsCover(pulled_off, (2.0 * 2 + 1) / 2);

  const CriticalAnalysis pulled_through =
      Analysed(DirectedLine(Slot::kBelow, {1, 1, 3}, kLongest), {1, 3});
  EXPECT_TRUE(Covers(pulled_through.findings[pulled_through.preferred], (3.0 * 3 + 1) / 6, 0.005));
  EXPECT_THAT(FindingOf(pulled_through, "phi_m", "crossings").reason, HasSubstr("first-order"));
  ExpectWeightsCover(pulled_through, (3.0 * 3 + 1) / 6);
}

void ExpectNoNumber(const CriticalAnalysis& analysis) {
  EXPECT_EQ(analysis.order.VerdictName(), "undecided");
  for (const Finding& finding : analysis.findings) {
    EXPECT_FALSE(finding.estimate.has_value()) << finding.quantity << " by " << finding.method;
    EXPECT_NE(finding.reason, "");
    EXPECT_TRUE(finding.fit.empty());
  }
}

TEST(DirectedAnalysis, GivesNoNumberInsideAPhase) {
  const Slice adsorption = DirectedLine(Slot::kInterface, {0, 1, 1}, kLongest);
  for (const WeightRange& range : {WeightRange{0.3, 1.8}, WeightRange{2.6, 20}}) {
    const CriticalAnalysis analysis = Analysed(adsorption, range);
    ExpectNoNumber(analysis);
    EXPECT_THAT(FindingOf(analysis, "w_c", "crossings").reason, HasSubstr("no crossing"));
    EXPECT_THAT(FindingOf(analysis, "w_c", "peaks_gamma").reason, HasSubstr("no peak"));
  }
  ExpectNoNumber(Analysed(DirectedLine(Slot::kHeight, {1, 1, 1}, kLongest), {1.3, 8}));
  // Here var(v) has a hump at every length.
  ExpectNoNumber(Analysed(DirectedLine(Slot::kBelow, {1, 10, 1}, kLongest), {0, 4}));
}

TEST(DirectedAnalysis, GivesNoNumberForPeaksThatLeaveTheRange) {
  const CriticalAnalysis analysis =
      Analysed(DirectedLine(Slot::kInterface, {0, 1, 1}, kLongest), {2.08, 4});
  ExpectNoNumber(analysis);
  EXPECT_THAT(FindingOf(analysis, "w_c", "peaks_variance_m").reason, HasSubstr("below this range"));
}

TEST(DirectedAnalysis, GivesNoNumberFromTooFewLengths) {
  const CriticalAnalysis analysis = Analysed(
      DirectedSlice(Path::AlongWeight(Slot::kInterface, {0, 1, 1}), {64, 128, 256}), {1.2, 4});
  ExpectNoNumber(analysis);
  EXPECT_THAT(FindingOf(analysis, "w_c", "peaks_variance_m").reason, HasSubstr("five lengths"));
  EXPECT_THAT(FindingOf(analysis, "w_c", "crossings").reason, HasSubstr("five lengths"));
}

TEST(DirectedAnalysis, SaysSoWhenTheGridIsFull) {
  const Slice slice = DirectedLine(Slot::kInterface, {1, 1, 2}, 256);
  const CriticalAnalysis analysis =
      AnalyseCritical(slice, {.range = {1.5, 4}, .most_nodes = 40}, StopFlag(false)).value();
  for (const Finding& finding : analysis.findings)
    EXPECT_FALSE(finding.estimate.has_value()) << finding.method;
  EXPECT_THAT(analysis.findings[analysis.preferred].reason, HasSubstr("reached its limit"));
}

TEST(DirectedAnalysis, StopsWhenAsked) {
  const Slice slice = DirectedLine(Slot::kInterface, {0, 1, 1}, kLongest);
  EXPECT_TRUE(absl::IsCancelled(AnalyseCritical(slice, {{1, 3}}, StopFlag(true)).status()));
}

}  // namespace
}  // namespace permea
