#include "core/walks/pivoted_walks.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/histogram/tally.h"
#include "core/sampler/pivot/packed_walk.h"

namespace permea {
namespace {

constexpr uint64_t kFewestSweeps = 1 << 10;
constexpr uint64_t kMostTrialSweeps = 1 << 18;
// The trial must make so many round trips, and the chain of a walk runs for half as long.
constexpr int kRoundTrips = 16;

// A chain's weights must be at least 1. A repelled walk therefore starts from 2^60, and its weight
// stops falling where no draw will ever lie.
std::vector<int32_t> BoltzmannImportance(const WalkEnsemble& ensemble) {
  const double log_weight = std::log(ensemble.weights.interface);
  const int32_t first = log_weight < 0 ? 60 * kTicksPerOctave : 0;
  std::vector<int32_t> importance(ensemble.model.Largest(Slot::kInterface, ensemble.length) + 1);
  for (int m = 0; m < std::ssize(importance); ++m) {
    importance[m] = std::max(0, first + ToTicks(m * log_weight));
  }
  return importance;
}

struct Spread {
  int low;
  int mean;
  int high;
};

// Returns the mean of m, and the bins that lie two standard deviations from it.
Spread SpreadOf(const Visits& visits, int channels, uint64_t sweeps) {
  const int bins = static_cast<int>(visits.round_trips.size());
  double mean = 0;
  double square = 0;
  for (int m = 0; m < bins; ++m) {
    const double part = visits.sums[m * channels] / static_cast<double>(sweeps);
    mean += part * m;
    square += part * m * m;
  }
  const double reach = 2 * std::sqrt(std::max(0.0, square - mean * mean));
  const auto bin = [bins](double m) { return std::clamp(static_cast<int>(m), 0, bins - 1); };
  return {bin(mean - reach), bin(mean), bin(mean + reach + 1)};
}

WalkSites SitesOf(const ChainState& chain, int dimension, int length) {
  const Turns choices(dimension);
  WalkSites walk(1);
  walk.reserve(length + 1);
  Site frame = {0, 2, 4, 6};  // the direction of each axis, as the last step sees it
  for (const uint16_t turn : Unpack(choices, length, chain.walk)) {
    const StoredRow& motion = choices.steps()[turn].motion;
    Site site = walk.back();
    for (int axis = 0; axis < dimension; ++axis) {
      site[axis] += motion[frame[axis]] >> 3;
      frame[axis] = motion[frame[axis]] & (kRowSize - 1);
    }
    walk.push_back(site);
  }
  return walk;
}

}  // namespace

PivotedWalks::PivotedWalks(WalkEnsemble ensemble, const StopFlag& stop)
    : ensemble_(std::move(ensemble)),
      weights_{BoltzmannImportance(ensemble_)},
      sweeps_(kFewestSweeps) {
  // A walk that is not drawn to the interface forgets it within a few sweeps.
  trial_.settled = ensemble_.weights.interface <= 1;
  RandomStream random = RandomForTrial(ensemble_);
  ChainRunner runner(ensemble_.model);
  ChainState chain;
  while (!trial_.settled && 2 * sweeps_ <= kMostTrialSweeps) {
    const Visits visits = runner.Run(ensemble_.length, weights_, 2 * sweeps_, random, stop, chain);
    if (stop) return;
    const Spread spread = SpreadOf(visits, ChannelCount(ensemble_.model), 2 * sweeps_);
    trial_.settled =
        std::min(visits.round_trips[spread.low], visits.round_trips[spread.high]) >= kRoundTrips;
    if (!trial_.settled) sweeps_ *= 2;
    weights_.centre = chain.farthest = spread.mean;
  }
}

int64_t PivotedWalks::BytesOfChain(int length) {
  // A tree with sizes takes 120 bytes a step, and its length is rounded up to a power of two.
  return 300 * int64_t{length};
}

std::vector<WalkSites> PivotedWalks::Draw(uint64_t seed, int first, int /*count*/,
                                          const StopFlag& stop) const {
  RandomStream random = RandomForWalk(ensemble_, seed, first);
  ChainState chain;
  ChainRunner(ensemble_.model).Run(ensemble_.length, weights_, sweeps_, random, stop, chain);
  if (stop) return {};
  return {SitesOf(chain, ensemble_.model.dimension(), ensemble_.length)};
}

}  // namespace permea
