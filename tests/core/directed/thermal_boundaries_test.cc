#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <random>
#include <utility>

#include "core/directed/boundaries.h"

namespace permea {
namespace {

using enum ThermalVariable;

// On a wall, walks are pulled off at y^2 = w - 1, and leave by themselves at w = 2.
TEST(ThermalBoundaries, FollowThePullOffForceOnAWall) {
  const double desorption = 1 / std::numbers::ln2;
  const std::vector<PhaseBoundary> lines =
      *DirectedBoundaries({kTemperature, 0.1, 2}, {kForce, -0.5, 1}, {.weights = {0, 1, 1}},
                          {.energies = {.interface = -1}});
  ASSERT_EQ(lines.size(), 3);
  for (const auto [temperature, force] : lines[0].points)
    EXPECT_NEAR(temperature, desorption, 1e-9);
  EXPECT_NEAR(lines[0].points.front().y, -0.5, 1e-6);
  EXPECT_NEAR(lines[0].points.back().y, 0, 1e-6);
  for (const auto [temperature, force] : lines[1].points) EXPECT_NEAR(force, 0, 1e-9);

  const PhaseBoundary& pull_off = lines[2];
  EXPECT_EQ(pull_off.first_phase, Phase::kLocalised);
  EXPECT_EQ(pull_off.second_phase, Phase::kBallistic);
  EXPECT_TRUE(pull_off.first_order);
  EXPECT_NEAR(pull_off.points.front().x, 0.1, 1e-6);
  EXPECT_NEAR(pull_off.points.back().x, desorption, 1e-6);
  for (const auto [temperature, force] : pull_off.points) {
    EXPECT_NEAR(force, temperature / 2 * std::log(std::exp(1 / temperature) - 1), 1e-7);
  }
}

// Without the wall, a localised walk has entropy even at T = 0, so the force rises with T.
TEST(ThermalBoundaries, FollowThePullOffForceAtAnInterface) {
  const std::vector<PhaseBoundary> lines = *DirectedBoundaries(
      {kForce, 0.01, 1}, {kTemperature, 0.1, 3}, {}, {.energies = {.interface = -1}});
  ASSERT_EQ(lines.size(), 1);
  double before = 0;
  for (const auto [force, temperature] : lines[0].points) {
    EXPECT_NEAR(force, temperature / 2 * std::log(2 * std::exp(1 / temperature) - 1), 1e-7);
    EXPECT_GT(temperature, std::exchange(before, temperature));
  }
  EXPECT_NEAR(before, 3, 1e-6);
}

// Returns how often the lines cross a constant value of the vertical axis.
int CrossingsAt(double level, const std::vector<PhaseBoundary>& lines) {
  int crossings = 0;
  for (const PhaseBoundary& line : lines) {
    for (size_t i = 1; i < line.points.size(); ++i) {
      crossings += (line.points[i - 1].y < level) != (line.points[i].y < level);
    }
  }
  return crossings;
}

TEST(ThermalBoundaries, CrossAPathAsOftenAsItsPhaseChanges) {
  std::mt19937 random(1);
  const auto draw = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  int most_changes = 0;
  for (int plane = 0; plane < 40; ++plane) {
    const DirectedWeights held = {.above = draw(0.5, 1.5)};
    Thermal thermal = {.energies = {draw(-1, 1), draw(-2, 0.5)}};
    const std::vector<PhaseBoundary> lines =
        *DirectedBoundaries({kTemperature, 0.2, 5}, {kForce, -0.5, 2}, held, thermal);
    for (int path = 0; path < 10; ++path) {
      thermal.set_force(draw(-0.5, 2));
      std::vector<Phase> phases;
      for (int step = 0; step <= 2000; ++step) {
        thermal.temperature = std::lerp(0.2, 5, step / 2000.0);
        const Phase phase = DirectedPhasesAt({thermal.WeightsFrom(held.weights), held.above}).phase;
        if (phases.empty() || phases.back() != phase) phases.push_back(phase);
      }
      const int changes = std::ssize(phases) - 1;
      EXPECT_EQ(CrossingsAt(thermal.force(), lines), changes) << plane << " " << path;
      most_changes = std::max(most_changes, changes);
    }
  }
  EXPECT_GE(most_changes, 2);
}

}  // namespace
}  // namespace permea
