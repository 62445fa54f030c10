// Transitions of either order, on directed walks at a wall. A force pulls them off it at
// y = sqrt(w - 1), where <h> / n jumps from 0 to (y^2 - 1) / (y^2 + 1), and <m> / n from
// (w - 2) / (2 w - 2) to 0.

#include <cmath>
#include <numbers>

#include "gmock/gmock.h"
#include "tests/benchmarks/critical/noisy_counts.h"
#include "tests/core/analysis/lines.h"

namespace permea {
namespace {

using ::testing::AllOf;
using ::testing::Ge;
using ::testing::HasSubstr;
using ::testing::Le;

const Finding& Starred(const CriticalAnalysis& analysis) {
  return analysis.findings[analysis.preferred];
}

CriticalAnalysis PullOff(double w, int longest) {
  return Analysed(DirectedLine(Slot::kHeight, {0, w, 1}, longest), {0.8, 4});
}

TEST(Order, AStrongTransitionIsClearAndHasItsJumps) {
  const CriticalAnalysis analysis = PullOff(5, 512);
  EXPECT_EQ(analysis.order.VerdictName(), "first-order");
  EXPECT_EQ(analysis.order.ConfidenceName(), "clear");
  EXPECT_EQ(Starred(analysis).method, "density_crossings");
  EXPECT_TRUE(Covers(Starred(analysis), 2, 1e-3));
  EXPECT_TRUE(Covers(FindingOf(analysis, "jump_h", "phase_densities"), 3.0 / 5, 0.03));
  EXPECT_TRUE(Covers(FindingOf(analysis, "jump_m", "phase_densities"), -3.0 / 8, 0.03));
}

TEST(Order, AWeakTransitionIsNotTakenForAContinuousOne) {
  const CriticalAnalysis analysis = PullOff(2.2, 256);
  EXPECT_EQ(analysis.order.VerdictName(), "first-order");
  EXPECT_EQ(analysis.order.ConfidenceName(), "likely");
  ASSERT_TRUE(Covers(Starred(analysis), std::sqrt(1.2), 0.04));
  EXPECT_NEAR(Starred(analysis).estimate->value, std::sqrt(1.2), 0.005);
}

TEST(Order, InDoubtTheErrorCoversBothReadings) {
  for (double w : {2.05, 2.1, 2.15}) {
    const CriticalAnalysis analysis = PullOff(w, 128);
    EXPECT_FALSE(analysis.order.clear) << w;
    EXPECT_EQ(Starred(analysis).method, "either_order") << w;
    EXPECT_TRUE(Covers(Starred(analysis), std::sqrt(w - 1), 0.1));
    for (const char* method : {"crossings", "density_crossings"}) {
      EXPECT_TRUE(Covers(Starred(analysis),
                         FindingOf(analysis, "y_c", method).estimate.value().value, 0.1));
    }
  }
}

// The range ends just short of the transition, so it has the rise to each peak and no peak.
TEST(Order, AMissingPeakDoesNotPassForAContinuousTransition) {
  const CriticalAnalysis analysis =
      Analysed(DirectedLine(Slot::kHeight, {0, 5, 1}, 256), {1.2, 1.99});
  EXPECT_FALSE(FindingOf(analysis, "y_c", "peaks_variance_h").estimate.has_value());
  EXPECT_NE(analysis.order.VerdictName(), "continuous");
}

// The verdict on a width that shrinks as n^(-1/2), with a gap that is steady but for noise.
Order OrderWithGap(double gap, double error) {
  Markers markers;
  for (int length : {128, 192, 256, 384, 512, 768, 1024}) {
    const Resampled width = Resampled::Exactly(1 / std::sqrt(length));
    Resampled beside = Resampled::Exactly(2 * std::exp(gap * width.value()));
    beside[1] += 2 * error * width.value();
    markers.crossings.push_back({length, width, Resampled::Exactly(2)});
    markers.density_crossings.push_back({length, width, beside});
  }
  return JudgeOrder(markers, Path::AlongWeight(Slot::kInterface, {0.5, 1, 1}), 1024);
}

TEST(Order, ASteadyGapIsContinuousAndANoisyOneDecidesNothing) {
  EXPECT_EQ(OrderWithGap(0.95, 0).VerdictName(), "continuous");
  EXPECT_EQ(OrderWithGap(0.4, 0.01).VerdictName(), "first-order");
  EXPECT_EQ(OrderWithGap(0.4, 0.15).VerdictName(), "undecided");
}

// With no bias, fewer than 10 or more than 30 of 40 would be high once in 1,500 sets of seeds.
TEST(Order, TheCrossingsAtAWallErrToBothSides) {
  const Slice exact = DirectedLine(Slot::kInterface, {0, 1, 1}, 128);
  int high = 0;
  int high_if_not_extrapolated = 0;
  for (int seed = 1; seed <= 40; ++seed) {
    const Finding weight =
        FindingOf(Analysed(NoisyDirectedSlice(exact.path, 2, exact.lengths, 1e-3, seed), {1.5, 3}),
                  "w_c", "crossings");
    high += weight.estimate.value().value > 2;
    high_if_not_extrapolated += weight.points.back().value > 2;
  }
  EXPECT_THAT(high, AllOf(Ge(10), Le(30)));
  EXPECT_GT(high_if_not_extrapolated, 30);
}

Slice StickyWall(const Path& path) {
  return DirectedSlice(path, DirectedLine(Slot::kInterface, {}, 512).lengths);
}

Thermal Sticky(double temperature) {
  Thermal thermal = {.temperature = temperature};
  thermal.energies.interface = -1;
  return thermal;
}

TEST(ThermalPaths, FindAdsorptionAlongTheTemperature) {
  const CriticalAnalysis analysis =
      Analysed(StickyWall(Path::AlongTemperature({0, 1, 1}, Sticky(1)).value()), {0.8, 3});
  EXPECT_EQ(analysis.order.VerdictName(), "continuous");
  EXPECT_EQ(Starred(analysis).quantity, "temperature_c");
  EXPECT_TRUE(Covers(Starred(analysis), 1 / std::numbers::ln2, 0.002));
  EXPECT_TRUE(Covers(FindingOf(analysis, "phi_m", "crossings"), 0.5, 0.01));
}

// At w = 5 the walk is pulled off at y = 2, and its energy per step changes from -3/8 to -3F/5.
TEST(ThermalPaths, FindOnePullOffPointAlongTheForceAndAlongTheTemperature) {
  Thermal thermal = Sticky(1 / std::log(5));
  const double force = thermal.temperature * std::numbers::ln2;
  const CriticalAnalysis pulled =
      Analysed(StickyWall(Path::AlongForce({0, 5, 1}, thermal)), {-0.2, 1});
  thermal.set_force(force);
  const CriticalAnalysis heated =
      Analysed(StickyWall(Path::AlongTemperature({0, 1, 1}, thermal).value()), {0.2, 1.3});
  EXPECT_TRUE(Covers(Starred(pulled), force, 1e-3));
  EXPECT_TRUE(Covers(Starred(heated), thermal.temperature, 5e-3));
  EXPECT_TRUE(
      Covers(FindingOf(heated, "temperature_c", "peaks_specific_heat"), thermal.temperature, 0.05));
  for (const CriticalAnalysis* analysis : {&pulled, &heated}) {
    EXPECT_EQ(analysis->order.VerdictName(), "first-order");
    EXPECT_TRUE(Covers(FindingOf(*analysis, "jump_energy", "phase_densities"),
                       3.0 / 8 - 0.6 * force, 0.06));
  }
}

TEST(Order, ARangeWithoutRoomHasNoJump) {
  const CriticalAnalysis analysis =
      Analysed(DirectedLine(Slot::kHeight, {0, 5, 1}, 256), {1.85, 2.2});
  EXPECT_TRUE(Covers(Starred(analysis), 2, 0.01));
  EXPECT_THAT(FindingOf(analysis, "jump_h", "phase_densities").reason, HasSubstr("widen"));
}

}  // namespace
}  // namespace permea
