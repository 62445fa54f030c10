// The data collapse, on curves that scale exactly, and on directed walks with noise.

#include <cmath>

#include "gmock/gmock.h"
#include "tests/benchmarks/critical/noisy_counts.h"
#include "tests/core/analysis/lines.h"

namespace permea {
namespace {

using ::testing::AllOf;
using ::testing::Gt;
using ::testing::HasSubstr;
using ::testing::Lt;

constexpr double kScalingWeight = 1.7;
constexpr double kScalingPhi = 0.4;
constexpr WeightRange kScalingRange = {1, 2.6};

// <m> = n^phi (x + sqrt(x^2 + 4)), with x = (w - w_c) n^phi. The variance is its slope in ln w.
Slice ExactlyScaling() {
  Slice slice = DirectedLine(Slot::kInterface, {0, 1, 1}, 512);
  slice.model = Model::Create({"localisation"}).value();
  slice.read = [lengths = slice.lengths](const std::vector<double>& weights, const StopFlag&) {
    Slice::Answers answers;
    for (int length : lengths) {
      answers.emplace_back();
      for (double w : weights) {
        const double scale = std::pow(length, kScalingPhi);
        const double x = (w - kScalingWeight) * scale;
        Moments moments;
        moments.mean.interface = scale * (x + std::hypot(x, 2));
        moments.covariance.interface.interface = w * scale * scale * (1 + x / std::hypot(x, 2));
        ReplicatedAnswer& read = answers.back().emplace_back();
        read.answer.value = FieldsOf(moments, length, {1, w, 1});
        read.replicates.fill(read.answer.value);
      }
    }
    return answers;
  };
  return slice;
}

CriticalAnalysis Collapsed(const Slice& slice, const WeightRange& range,
                           const CollapseOptions& given = {}) {
  return AnalyseCritical(slice, {.range = range, .collapse = given}, StopFlag(false)).value();
}

FitEstimate Parameter(const CriticalAnalysis& analysis, const std::string& quantity) {
  return FindingOf(analysis, quantity, "collapse").estimate.value();
}

TEST(Collapse, RecoversTheParametersOfExactScaling) {
  for (const CollapseOptions& given : {CollapseOptions(), {.phi = kScalingPhi}, {kScalingWeight}}) {
    const CriticalAnalysis analysis = Collapsed(ExactlyScaling(), kScalingRange, given);
    EXPECT_NEAR(Parameter(analysis, "w_c").value, kScalingWeight, 1e-5);
    EXPECT_NEAR(Parameter(analysis, "phi").value, kScalingPhi, 1e-5);
    EXPECT_LT(Parameter(analysis, "mismatch").value, 1e-5);
    ASSERT_EQ(analysis.collapsed_curves.size(), 4);
    for (const CollapsedCurve& curve : analysis.collapsed_curves) {
      EXPECT_GE(curve.points.size(), 10);
      for (const CollapsedCurve::Point& point : curve.points) {
        EXPECT_NEAR(point.scaled.value, point.x + std::hypot(point.x, 2), 1e-3);
      }
    }
  }
}

TEST(Collapse, AWrongParameterShowsInTheMismatch) {
  const CriticalAnalysis analysis =
      Collapsed(ExactlyScaling(), kScalingRange, {kScalingWeight, 0.5});
  EXPECT_EQ(Parameter(analysis, "phi").value, 0.5);
  EXPECT_EQ(Parameter(analysis, "phi").total_error(), 0);
  EXPECT_GT(Parameter(analysis, "mismatch").value, 0.05);
}

// The RMS of 40 pulls leaves 0.55 to 1.6 by chance in about 1 set of seeds in 20,000.
TEST(Collapse, StatisticalErrorsAreHonest) {
  const Slice exact = DirectedLine(Slot::kInterface, {0, 1, 1}, 128);
  const WeightRange range = {1.2, 4};
  const CollapseOptions given = {2};
  const CriticalAnalysis truth = Collapsed(exact, range, given);
  for (const char* quantity : {"phi", "mismatch"}) {
    double squares = 0;
    double squares_if_biased = 0;
    for (int seed = 1; seed <= 40; ++seed) {
      const Slice noisy = NoisyDirectedSlice(exact.path, 2, exact.lengths, 5e-3, seed);
      const FitEstimate found = Parameter(Collapsed(noisy, range, given), quantity);
      const double miss = found.value - Parameter(truth, quantity).value;
      squares += std::pow(miss / found.error, 2);
      squares_if_biased += std::pow((miss + 0.003) / found.error, 2);
    }
    EXPECT_THAT(std::sqrt(squares / 40), AllOf(Gt(0.55), Lt(1.6))) << quantity;
    EXPECT_GT(std::sqrt(squares_if_biased / 40), 1.6) << quantity;
  }
}

TEST(Collapse, GivesAReasonWhereThereIsNone) {
  const Slice slice = DirectedLine(Slot::kInterface, {0, 1, 1}, 256);
  const CriticalAnalysis inside_a_phase = Collapsed(slice, {3, 6});
  EXPECT_THAT(FindingOf(inside_a_phase, "phi", "collapse").reason, HasSubstr("no critical weight"));
  EXPECT_TRUE(inside_a_phase.collapsed_curves.empty());
  const CriticalAnalysis too_short = Collapsed(DirectedSlice(slice.path, {16, 32}), {1.5, 3}, {2});
  EXPECT_THAT(FindingOf(too_short, "phi", "collapse").reason, HasSubstr("three lengths"));
}

TEST(Collapse, RefusesWhatCannotBeGiven) {
  const Slice slice = DirectedLine(Slot::kInterface, {0, 1, 1}, 64);
  for (const CollapseOptions& given :
       {CollapseOptions{5}, {NAN}, {.phi = 0}, {.phi = NAN}, {.nu = 0.5}}) {
    EXPECT_TRUE(absl::IsInvalidArgument(
        CheckCriticalOptions({.range = {1.5, 3}, .collapse = given}, slice.model, slice.path)));
  }
}

}  // namespace
}  // namespace permea
