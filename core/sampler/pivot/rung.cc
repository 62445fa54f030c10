#include "core/sampler/pivot/rung.h"

#include <algorithm>
#include <cmath>

#include "core/model/bin_layout.h"
#include "core/sampler/pivot/tilts.h"

namespace permea {
namespace {

// With this many round trips of all chains, Z is known well within a factor of two.
constexpr double kTripsToLearn = 32;
constexpr double kTripsToWarmUp = 3;  // of each chain
constexpr double kSweepsOfFirstRound = 64;

// Returns the attempts that any budget allows. Those of short walks cost little, and their focus
// can lie deep in the localised phase.
double LeastAllowance(int length) { return std::clamp(1e9 / length, 1e6, 1e7); }

}  // namespace

// The longest walks are the ones that were asked for. The others get more the slower they forget,
// and in a job of short walks, where all are cheap.
double SweepsInATour(const Plan& plan, size_t rung) {
  const int length = plan.kept_lengths[rung];
  if (length == plan.length) return 16;
  return std::clamp(std::max(std::sqrt(length) / 128, 1024.0 / plan.length), 0.5, 4.0);
}

Rung::Rung(const Plan& plan, size_t index)
    : length(plan.kept_lengths[index]),
      goal{std::log(std::clamp(plan.focus.interface.low, kSmallestWeight, 1.0)),
           std::log(std::max(plan.focus.interface.high, 1.0))},
      allowance(std::max(LeastAllowance(length), plan.learning_steps * SweepsInATour(plan, index)) /
                kAttemptsInASweep / plan.batches),
      sweeps(kSweepsOfFirstRound),
      weights{std::vector<int32_t>(BinLayout(plan.model, length).size())},
      chains(plan.batches) {
  BeginRound();
}

void Rung::Add(const Visits& visits) {
  const size_t channels = visits.sums.size() / samples.size();
  if (fewest_round_trips.empty()) fewest_round_trips = visits.round_trips;
  for (size_t bin = 0; bin < samples.size(); ++bin) {
    samples[bin] += visits.sums[bin * channels];
    round_trips[bin] += visits.round_trips[bin];
    fewest_round_trips[bin] = std::min(fewest_round_trips[bin], visits.round_trips[bin]);
  }
}

void Rung::FinishRound() {
  const Tilts tilts(samples, weights);
  const bool enough = stage == kWarming
                          ? tilts.TripsToEnds(reach, fewest_round_trips) >= kTripsToWarmUp
                          : tilts.TripsToEnds(reach, round_trips) >= kTripsToLearn;
  spent += sweeps;
  const double next_sweeps = enough ? sweeps : 2 * sweeps;
  const bool affordable = spent + next_sweeps <= allowance;
  if (affordable) sweeps = next_sweeps;
  if (stage == kWarming) {
    if (enough || !affordable) stage = kReady;
  } else {
    if (enough) proven = reach;
    if (!affordable || (enough && ReachesGoal())) {
      stage = kWarming;
      spent = 0;
      reach = proven;
    } else if (enough) {
      reach = tilts.Widened(reach, goal);
    }
    weights = tilts.WeightsFor(reach);
  }
  ++round;
  BeginRound();
}

void Rung::BecomeGuide() {
  stage = kWarming;
  spent = 0;
  chains.assign(chains.size(), {});
}

void Rung::BeginRound() {
  for (Chain& chain : chains) chain.has_run = false;
  samples.assign(weights.importance.size(), 0);
  round_trips = samples;
  fewest_round_trips.clear();
}

}  // namespace permea
