// The steps of the analysis on their own, against functions whose answers are known.

#include <cmath>
#include <numeric>
#include <random>

#include "core/analysis/curve.h"
#include "core/analysis/extrapolation.h"
#include "core/analysis/ladder.h"
#include "gmock/gmock.h"
#include "tests/core/analysis/lines.h"

namespace permea {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsSupersetOf;

Series SeriesOf(const std::function<double(int length, double width)>& value) {
  Series series;
  for (int length : {16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1024}) {
    const double width = 1 / std::sqrt(length);
    series.push_back({length, Resampled::Exactly(width), Resampled::Exactly(value(length, width))});
  }
  return series;
}

TEST(Extrapolation, IsExactForItsOwnForms) {
  const Series shifts = SeriesOf([](int, double s) { return 3 + 2 * s - 5 * s * s; });
  EXPECT_NEAR(ExtrapolateToZeroWidth(shifts, 1).finding.estimate.value().value, 3, 1e-10);
  const Series logarithms = SeriesOf([](int n, double s) { return 1 - 0.3 * std::log(n) + s; });
  EXPECT_NEAR(FitPowerLaw(logarithms).finding.estimate.value().value, -0.3, 1e-10);
}

TEST(Extrapolation, OwnsUpToACorrectionThatItLacks) {
  for (double power : {1.0, 1.5, 2.5}) {
    const Series series = SeriesOf([&](int, double s) { return 3 + std::pow(s, power); });
    EXPECT_TRUE(Covers(ExtrapolateToZeroWidth(series, 2).finding, 3, 0.05, 1.01)) << power;
  }
}

TEST(Extrapolation, ExpectsMoreDriftWhereTheWidthShrinksSlowly) {
  Series series = SeriesOf([](int n, double) { return 3 + std::pow(n, -0.2); });
  for (Measurement& point : series) point.width = Resampled::Exactly(std::pow(point.length, -0.2));
  EXPECT_TRUE(Covers(ExtrapolateToZeroWidth(series, 2).finding, 3, 0.2, 1.05));
}

TEST(Extrapolation, CoversACorrectionThatIsNoWholePowerOfTheWidth) {
  const Series series = SeriesOf([](int, double s) { return 3 + 2 * std::pow(s, 0.75); });
  EXPECT_TRUE(Covers(ExtrapolateToZeroWidth(series, 1).finding, 3, 0.1));
}

// Noise that all lengths share moves the limit by just as much, whatever the fit.
TEST(Extrapolation, CarriesCorrelatedErrorsThrough) {
  Series series = SeriesOf([](int, double s) { return 3 + 2 * s; });
  for (Measurement& point : series) {
    point.value[1] += 0.003;
    point.value[2] -= 0.004;
  }
  const FitEstimate estimate = ExtrapolateToZeroWidth(series, 1).finding.estimate.value();
  EXPECT_NEAR(estimate.error, 0.005, 1e-9);
  EXPECT_NEAR(estimate.systematic_error, 0, 1e-9);
}

TEST(Interpolation, FindsTheZeroOfEachReplicate) {
  Curve curve;
  for (double x : {0.0, 0.3, 0.5, 1.1, 1.2, 1.7, 2.0}) {
    curve.weights.push_back(x);
    curve.values.push_back(
        Resampled::From([&](int k) { return x * x * x - (k == 3 ? 1.331 : 1); }));
    curve.reliable.push_back(true);
  }
  const Resampled zero = Interpolant::Near(curve, 0.9).value().Zero(0.9, 0).value();
  EXPECT_NEAR(zero.value(), 1, 1e-9);
  EXPECT_NEAR(zero.error(), 0.1, 1e-9);
  curve.reliable[3] = false;
  EXPECT_FALSE(Interpolant::Near(curve, 0.9).has_value());
}

TEST(Ladder, HasTheLongestAndEveryHalfThatIsKept) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 50; ++trial) {
    std::vector<int> kept(4 + random() % 5000);
    std::iota(kept.begin(), kept.end(), 1);
    const std::vector<int> ladder = ChooseLadder(kept);
    EXPECT_EQ(ladder.back(), kept.back() / 2 * 2);
    EXPECT_LE(ladder.size(), kMostAnalysedLengths);
    for (int length : ladder) {
      EXPECT_EQ(length % 2, 0);
      if (length % 4 != 0 || length / 2 < ladder.front()) continue;
      EXPECT_THAT(ladder, IsSupersetOf({length / 2}));
    }
  }
}

TEST(Options, ChooseTheLengths) {
  const std::vector<int> kept = {1, 2, 3, 4, 6, 8, 16, 32};
  EXPECT_THAT(*AnalysedLengths({.longest = 20}, kept), ElementsAre(4, 6, 8, 16));
  EXPECT_THAT(*AnalysedLengths({.lengths = {9, 3, 9}}, kept), ElementsAre(3, 9));
  EXPECT_TRUE(absl::IsNotFound(AnalysedLengths({}, {1, 2, 3, 101}).status()));
}

TEST(Options, AreRefusedWithTheReason) {
  const auto refusal = [](const CriticalOptions& options) {
    const absl::Status status =
        CheckCriticalOptions(options, Model::Create({"localisation"}).value(), Path());
    EXPECT_TRUE(absl::IsInvalidArgument(status));
    return std::string(status.message());
  };
  EXPECT_THAT(refusal({{2, 1}}), HasSubstr("empty"));
  EXPECT_THAT(refusal({{1, NAN}}), HasSubstr("w"));
  EXPECT_THAT(refusal({{0, 1}}), HasSubstr("w"));
  EXPECT_THAT(refusal({.range = {1, 2}, .lengths = {8, 9}}), HasSubstr("all even or all odd"));
  EXPECT_THAT(refusal({.range = {1, 2}, .lengths = {8}, .longest = 8}), HasSubstr("both"));
  EXPECT_THAT(refusal({.range = {1, 2}, .longest = -1}), HasSubstr("finite"));
  const Model model = Model::Create({"localisation"}).value();
  EXPECT_THAT(OrderParameter::Find(model, "h").status().ToString(), HasSubstr("does not count h"));
  EXPECT_THAT(OrderParameter::Find(model, "r2").status().ToString(), HasSubstr("option size"));
}

}  // namespace
}  // namespace permea
