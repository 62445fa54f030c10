#include "core/sampler/pivot/tilts.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/histogram/tally.h"

namespace permea {
namespace {

// The distance between two tilts is the integral of the deviation of m, so their distributions
// overlap well at a distance of 1. These are distances.
constexpr double kWidening = 1;
constexpr double kSpacing = 0.5;
// Walks with many contacts are the slowest to leave, and make most of the noise. So one more term,
// which counts as a long distance, lies a little beyond the top of the reach.
constexpr double kOvershoot = 0.3;
constexpr double kExtraAtTop = 4;
// Where m hardly varies, a tail that no sample has shown could take over within a longer step.
constexpr double kLongestStep = 0.3;
// This is the ratio of weighted to free sweeps. A reach of a distance below 1 needs fewer still.
constexpr double kWeightedPerFree = 1.0 / 3;

double LogOfSum(double one, double other) {
  return std::max(one, other) + std::log1p(std::exp(-std::abs(one - other)));
}

}  // namespace

Tilts::Tilts(const std::vector<double>& samples, const ChainWeights& weights)
    : bins_(static_cast<int>(samples.size())) {
  for (int m = 0; m < bins_; ++m) {
    if (samples[m] == 0) continue;
    log_counts_.emplace_back(m, std::log(samples[m]) - weights.importance[m] * kLogPerTick);
  }
}

double Tilts::TripsToEnds(const WeightRange& reach, const std::vector<double>& round_trips) const {
  const Tilted low = At(reach.low);
  const Tilted high = At(reach.high);
  return RoundTripsAcross(round_trips, low.mean - low.deviation, high.mean + high.deviation);
}

WeightRange Tilts::Widened(const WeightRange& reach, const WeightRange& goal) const {
  return {std::max(goal.low, reach.low - StepFrom(reach.low, kWidening)),
          std::min(goal.high, reach.high + StepFrom(reach.high, kWidening))};
}

ChainWeights Tilts::WeightsFor(const WeightRange& reach) const {
  std::vector<std::pair<Tilted, double>> terms;  // each with the distance that it stands for
  double distance = 0;
  for (double tilt = reach.low; tilt < reach.high;) {
    const Tilted tilted = At(tilt);
    const double step = std::min(StepFrom(tilt, kSpacing), reach.high - tilt);
    distance += terms.emplace_back(tilted, step * tilted.deviation).second;
    tilt = step < reach.high - tilt ? tilt + step : reach.high;
  }
  const double fullness = std::min(1.0, distance);
  const double extra = kExtraAtTop * fullness;
  terms.emplace_back(At(reach.high + StepFrom(reach.high, kOvershoot * fullness)), extra);

  ChainWeights weights = {std::vector<int32_t>(bins_), Median()};
  if (distance == 0) return weights;
  const double log_scale = At(0).log_z + std::log(kWeightedPerFree * fullness / (distance + extra));
  std::vector<double> logs(bins_);
  for (const auto& [tilted, share] : terms) {
    const double offset = log_scale + std::log(share) - tilted.log_z;
    for (int m = 0; m < bins_; ++m) logs[m] = LogOfSum(logs[m], offset + tilted.tilt * m);
  }
  std::ranges::transform(logs, weights.importance.begin(), ToTicks);
  return weights;
}

double Tilts::StepFrom(double tilt, double distance) const {
  const double deviation = At(tilt).deviation;
  return distance < kLongestStep * deviation ? distance / deviation : kLongestStep;
}

Tilts::Tilted Tilts::At(double tilt) const {
  double peak = -std::numeric_limits<double>::infinity();
  for (const auto& [m, log_count] : log_counts_) peak = std::max(peak, log_count + tilt * m);
  double z = 0;
  double sum = 0;
  double squares = 0;
  for (const auto& [m, log_count] : log_counts_) {
    const double term = std::exp(log_count + tilt * m - peak);
    z += term;
    sum += term * m;
    squares += term * m * m;
  }
  const double mean = sum / z;
  return {tilt, peak + std::log(z), mean, std::sqrt(std::max(0.0, squares / z - mean * mean))};
}

// It leaves a bin above, so that there is something to cross to.
int Tilts::Median() const {
  const double log_z = At(0).log_z;
  double below = 0;
  for (const auto& [m, log_count] : log_counts_) {
    below += std::exp(log_count - log_z);
    if (below >= 0.5) return std::min(m, bins_ - 2);
  }
  return 0;
}

}  // namespace permea
