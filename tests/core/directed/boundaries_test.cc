#include "core/directed/boundaries.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>

// The formulas are those of Bradly, Beaton and Owczarek (arXiv:2407.16228).

namespace permea {
namespace {

using enum DirectedWeight;
using enum Phase;

struct ExpectedLine {
  Phase first_phase;
  Phase second_phase;
  bool first_order;
  std::function<double(double x, double y)> residual;
  PhaseBoundary::Point start;
  PhaseBoundary::Point end;
};

void ExpectLines(const DirectedAxis& x, const DirectedAxis& y, const DirectedWeights& held,
                 const std::vector<ExpectedLine>& expected) {
  const std::vector<PhaseBoundary> lines = *DirectedBoundaries(x, y, held);
  ASSERT_EQ(lines.size(), expected.size());
  for (size_t i = 0; i < lines.size(); ++i) {
    SCOPED_TRACE(i);
    const std::vector<PhaseBoundary::Point>& points = lines[i].points;
    EXPECT_EQ(lines[i].first_phase, expected[i].first_phase);
    EXPECT_EQ(lines[i].second_phase, expected[i].second_phase);
    EXPECT_EQ(lines[i].first_order, expected[i].first_order);
    const auto distance = [](const PhaseBoundary::Point& p, const PhaseBoundary::Point& q) {
      return std::hypot(p.x - q.x, p.y - q.y);
    };
    EXPECT_LT(distance(points.front(), expected[i].start), 1e-5);
    EXPECT_LT(distance(points.back(), expected[i].end), 1e-5);
    for (size_t j = 0; j < points.size(); ++j) {
      EXPECT_NEAR(expected[i].residual(points[j].x, points[j].y), 0, 1e-7);
      if (j > 0) {
        EXPECT_LT(distance(points[j - 1], points[j]), 0.1);
      }
    }
  }
}

TEST(DirectedBoundaries, OfThePulledBisolventPlane) {
  ExpectLines({kY, 0.25, 4, true}, {kB, 0.25, 4, true}, {},
              {{kDelocalisedAbove,
                kDelocalisedBelow,
                true,
                [](double, double b) { return b - 1; },
                {0.25, 1},
                {1, 1}},
               {kDelocalisedAbove,
                kBallistic,
                false,
                [](double y, double) { return y - 1; },
                {1, 0.25},
                {1, 1}},
               {kDelocalisedBelow,
                kBallistic,
                true,
                [](double y, double b) { return b - (y * y + 1) / (2 * y); },
                {1, 1},
                {4, 2.125}}});
}

TEST(DirectedBoundaries, OfThePulledLocalisedPlane) {
  ExpectLines({kY, 0.1, 4}, {kW, 0.1, 5}, {},
              {{kDelocalisedAbove,
                kLocalised,
                false,
                [](double, double w) { return w - 1; },
                {0.1, 1},
                {1, 1}},
               {kDelocalisedAbove,
                kBallistic,
                false,
                [](double y, double) { return y - 1; },
                {1, 0.1},
                {1, 1}},
               {kLocalised,
                kBallistic,
                true,
                [](double y, double w) { return w - (y * y + 1) / 2; },
                {1, 1},
                {3, 5}}});
}

TEST(DirectedBoundaries, OfTheLocalisedBisolventPlane) {
  const auto upper = [](double w, double b) {
    return b * (4 * w - 4) - w * w - w * (std::sqrt(w * w + 4 * w - 4) - 2);
  };
  ExpectLines(
      {kW, 0.3, 4}, {kB, 0, 4}, {},
      {{kDelocalisedAbove,
        kDelocalisedBelow,
        true,
        [](double, double b) { return b - 1; },
        {0.3, 1},
        {1, 1}},
       {kDelocalisedAbove,
        kLocalised,
        false,
        [](double w, double b) { return b - (2 * w - w * w) / (w * w - 2 * w + 2); },
        {1, 1},
        {2, 0}},
       {kDelocalisedBelow, kLocalised, false, upper, {1, 1}, {4, (2 + std::sqrt(28)) / 3}}});
}

TEST(DirectedBoundaries, WithAWeightAbove) {
  ExpectLines({kA, 0.1, 0.9}, {kB, 0, 0.5}, {},
              {{kDelocalisedAbove,
                kLocalised,
                false,
                [](double a, double b) { return b - a * (2 * a - 1) / (2 * a * a - 2 * a + 1); },
                {0.5, 0},
                {std::sqrt(0.5), 0.5}}});

  constexpr double kWeightAbove = 0.4;
  const auto pull = [a = kWeightAbove](double b) {
    return (a * a * b - a * a - 2 * a * b + a + b) /
           (a * std::sqrt((1 - a) * (1 - b) * (a + b - a * b)));
  };
  ExpectLines({kB, 0, 0.5}, {kY, 0.5, 4}, {.above = kWeightAbove},
              {{kLocalised,
                kBallistic,
                true,
                [&](double b, double y) { return y - pull(b); },
                {0, pull(0)},
                {0.5, pull(0.5)}}});
}

TEST(DirectedBoundaries, RefuseAxesThatSpanNoPlane) {
  EXPECT_FALSE(DirectedBoundaries({kW, 1, 2}, {kW, 1, 2}, {}).ok());
  EXPECT_FALSE(DirectedBoundaries({kW, 2, 1}, {kB, 1, 2}, {}).ok());
  EXPECT_FALSE(DirectedBoundaries({kW, 0, 1}, {kB, 1, 2}, {}).ok());
  EXPECT_FALSE(DirectedBoundaries({kW, 1, 2}, {kB, 0, 2, true}, {}).ok());
}

}  // namespace
}  // namespace permea
