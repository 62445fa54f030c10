#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "core/directed/finite.h"
#include "core/directed/limit.h"
#include "tests/core/oracle/oracle.h"

namespace permea {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

Fields FiniteAt(const DirectedWeights& weights, int length) {
  return DirectedFields(weights, {length}, StopFlag(false))->front();
}

std::vector<Field> AllFields() { return ReportedFields(*Model::Create({"directed"})); }

std::string Describe(const DirectedWeights& at) {
  return testing::PrintToString(
      std::vector{at.above, at.weights.below, at.weights.interface, at.weights.height});
}

// What an error is relative to. A covariance may vanish by cancellation, and so may ln Z.
double ScaleOf(const Fields& fields, Field field) {
  if (field == Field::kLogZ || field == Field::kFreeEnergy) return 1 + std::abs(fields[field]);
  for (Slot p : kSlots) {
    for (Slot q : kSlots) {
      if (field == CovarianceField(p, q)) {
        return std::sqrt(fields[CovarianceField(p, p)] * fields[CovarianceField(q, q)]);
      }
    }
  }
  return fields[field];
}

// Log-uniform within a factor `spread` of 1.
DirectedWeights RandomWeights(std::mt19937& random, double spread) {
  DirectedWeights at;
  for (DirectedWeight weight : kDirectedWeights) {
    at[weight] = std::pow(spread, 2.0 * random() / std::mt19937::max() - 1);
  }
  return at;
}

std::vector<DirectedWeights> ExtremeWeights() {
  std::vector<DirectedWeights> points;
  for (double a : {1e-6, 1.0, 1e6}) {
    for (double b : {0.0, 1e-6, 1.0, 1e6}) {
      for (double w : {1e-6, 1.0, 1e6}) {
        for (double y : {1e-6, 1.0, 1e6}) points.push_back({{b, w, y}, a});
      }
    }
  }
  return points;
}

TEST(DirectedFinite, GivesKnownPartitionFunctions) {
  const std::vector<double> known = {7 / 4.0,         347 / 48.0,       2765 / 192.0,
                                     121921 / 2304.0, 1002295 / 9216.0, 42400691 / 110592.0};
  const std::vector<Fields> fields =
      *DirectedFields({{1.5, 5 / 3.0, 1.75}}, {1, 2, 3, 4, 5, 6}, StopFlag(false));
  for (size_t i = 0; i < known.size(); ++i) {
    EXPECT_NEAR(fields[i][Field::kLogZ], std::log(known[i]), 1e-14);
  }
}

TEST(DirectedFinite, EqualsDirectCountingInEveryField) {
  std::vector<DirectedWeights> points = ExtremeWeights();
  points.push_back({{3, 4, 1}});  // at these two the formula for the pole gives no pole
  points.push_back({{0.5, 1.2, 1}});
  std::mt19937 random(1);
  for (int i = 0; i < 200; ++i) points.push_back(RandomWeights(random, i % 2 == 0 ? 4 : 1e6));

  const Model model = *Model::Create({"directed"});
  const WalkCounts counts = CountWalks(model, 18);
  for (const DirectedWeights& at : points) {
    for (int length : {1, 2, 3, 17, 18}) {
      const Fields found = FiniteAt(at, length);
      const Fields truth =
          SumDirectly(model, counts, length, at.weights, HeightRule::kAbove, at.above);
      for (Field field : AllFields()) {
        // Rounding a mean adds its square to a variance.
        const double floor = field == Field::kGamma ? 1e-28 / at.weights.interface : 1e-28;
        EXPECT_NEAR(found[field], truth[field], 1e-9 * ScaleOf(truth, field) + floor)
            << FieldName(field) << " at " << Describe(at) << ", n = " << length;
      }
    }
  }
}

TEST(DirectedFinite, CountsFreeWalksAtAGreatLength) {
  // Of the 2^n walks, half of those that do not end in the interface end above it.
  constexpr double kN = 16384;
  const double returning =
      std::exp(std::lgamma(kN + 1) - 2 * std::lgamma(kN / 2 + 1) - kN * std::log(2));
  const double kept = (1 + returning) / 2;
  const double mean = kN * returning / 2 / kept;
  const Fields fields = FiniteAt({}, 16384);
  EXPECT_NEAR(fields[Field::kLogZ], kN * std::log(2) + std::log(kept), 1e-9);
  EXPECT_NEAR(fields[Field::kDensityH], mean / kN, 1e-11);
  EXPECT_NEAR(fields[Field::kVarianceH], 0.5 / kept - mean * mean / kN, 1e-9);
}

TEST(DirectedFinite, KeepsATinyVarianceOnALongWalk) {
  // Each step but the first two goes down with probability 1 / y^2, and then costs a height of 2.
  constexpr int kN = 4096;
  EXPECT_NEAR(FiniteAt({{0, 1e-6, 1e6}}, kN)[Field::kVarianceH] / 4e-12, (kN - 2.0) / kN, 1e-9);
}

TEST(DirectedFinite, StopsAndRefusesLengthsPastTheLimit) {
  EXPECT_FALSE(DirectedFields({}, {100}, StopFlag(true)).has_value());
  EXPECT_TRUE(CheckDirectedLength(kLongestDirectedWalk).ok());
  EXPECT_FALSE(CheckDirectedLength(kLongestDirectedWalk + 1).ok());
  EXPECT_FALSE(CheckDirectedLength(0).ok());
}

// An extensive quantity is (n times its limit) + a constant + smaller terms.
double SlopeOf(const std::vector<Fields>& fields, Field field) {
  return 2 * fields[1][field] - fields[0][field];
}

TEST(DirectedLimit, AgreesWithLongWalksInEveryPhase) {
  struct Case {
    DirectedWeights at;
    Phase phase;
    double tolerance;  // poles converge exponentially, and branch points as powers
  };
  const std::vector<Case> cases = {{{{0.5, 1.2, 0.5}}, Phase::kDelocalisedAbove, 1e-3},
                                   {{{0.5, 0.8, 1}}, Phase::kDelocalisedAbove, 0.02},
                                   {{{0, 1, 1}}, Phase::kDelocalisedAbove, 0.02},
                                   {{{3, 2, 1}}, Phase::kDelocalisedBelow, 1e-3},
                                   {{{3, 1, 2}}, Phase::kDelocalisedBelow, 1e-3},
                                   {{{1, 2, 1}}, Phase::kLocalised, 1e-9},
                                   {{{0, 4, 0.5}}, Phase::kLocalised, 1e-9},
                                   {{{2, 7, 2}}, Phase::kLocalised, 1e-9},
                                   {{{0.3, 1, 1}, 0.4}, Phase::kLocalised, 1e-9},
                                   {{{1, 0.5, 2}}, Phase::kBallistic, 1e-9},
                                   {{{3, 4, 5}, 2}, Phase::kBallistic, 1e-9}};
  for (const Case& c : cases) {
    const DirectedLimit limit = DirectedLimitAt(c.at);
    EXPECT_EQ(limit.phases.phase, c.phase) << Describe(c.at);
    EXPECT_EQ(limit.caveat, "");
    const std::vector<Fields> finite = *DirectedFields(c.at, {2048, 4096}, StopFlag(false));
    for (Field field : AllFields()) {
      if (field == Field::kLogZ || field >= Field::kLargestEigenvalue) continue;
      EXPECT_NEAR(SlopeOf(finite, field), limit.fields[field], c.tolerance)
          << FieldName(field) << " at " << Describe(c.at);
    }
  }
}

TEST(DirectedLimit, GivesTheGrowthOfLongWalksAtAnyWeights) {
  std::vector<DirectedWeights> points = ExtremeWeights();
  std::mt19937 random(2);
  for (int i = 0; i < 200; ++i) points.push_back(RandomWeights(random, 3));
  for (const DirectedWeights& at : points) {
    const DirectedLimit limit = DirectedLimitAt(at);
    const std::vector<Fields> finite = *DirectedFields(at, {512, 1024}, StopFlag(false));
    // Z z^n changes by a power of n between -3/2 and 1.
    EXPECT_NEAR(SlopeOf(finite, Field::kFreeEnergy), limit.fields[Field::kFreeEnergy], 2.5e-3)
        << Describe(at);
    for (Field field : AllFields()) {
      EXPECT_TRUE(std::isfinite(limit.fields[field]) && std::isfinite(finite[1][field]));
    }
  }
}

TEST(DirectedLimit, CountsAPoleOnlyWhereItExists) {
  EXPECT_DOUBLE_EQ(DirectedPhasesAt({{3, 4, 1}}).singularity, 1 / 6.0);
  EXPECT_DOUBLE_EQ(DirectedPhasesAt({{0.5, 1.2, 1}}).singularity, 0.5);
  EXPECT_DOUBLE_EQ(DirectedPhasesAt({{1, 0.5, 0.5}}).singularity, 0.5);
  // The paper's z_3, at b = 2 and w = 5.
  EXPECT_DOUBLE_EQ(DirectedPhasesAt({{2, 5, 1}}).singularity, std::sqrt(4 * 3 * 13) / (5 * 11));
}

TEST(DirectedLimit, SaysWhenItIsOnABoundary) {
  const DirectedLimit free = DirectedLimitAt({});
  EXPECT_EQ(free.phases.phase, Phase::kDelocalisedAbove);
  EXPECT_THAT(free.phases.touching,
              ElementsAre(Phase::kDelocalisedBelow, Phase::kLocalised, Phase::kBallistic));
  EXPECT_DOUBLE_EQ(free.fields[Field::kLogZ], std::log(2));
  EXPECT_THAT(free.caveat, HasSubstr("boundary"));

  EXPECT_THAT(DirectedPhasesAt({{0, 2, 0.5}}).touching, ElementsAre(Phase::kLocalised));
  const DirectedLimit coexisting = DirectedLimitAt({{1, 5, 3}});
  EXPECT_THAT(coexisting.phases.touching, ElementsAre(Phase::kLocalised));
  EXPECT_DOUBLE_EQ(coexisting.fields[Field::kDensityH], 0.8);
  EXPECT_THAT(coexisting.caveat, HasSubstr("ballistic and localised"));
}

TEST(DirectedWeights, AreCheckedByName) {
  EXPECT_EQ(*ParseDirectedWeightName("a"), DirectedWeight::kA);
  EXPECT_FALSE(ParseDirectedWeightName("z").ok());
  EXPECT_TRUE(CheckDirectedWeight(DirectedWeight::kB, 0).ok());
  for (double bad : {0.0, -1.0, 2e6, std::nan("")}) {
    EXPECT_FALSE(CheckDirectedWeight(DirectedWeight::kA, bad).ok());
  }
}

}  // namespace
}  // namespace permea
