#include "core/walks/grown_walks.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/model/focus.h"
#include "core/walks/walk_swarm.h"

namespace permea {
namespace {

// Effort is counted in steps of single walks, so that no result depends on the machine's speed.
// Long walks need larger swarms, and may take longer.
constexpr int kStepsOfLargestSwarm = 1 << 19;
constexpr int kStepsOfLargestLongSwarm = 1 << 21;
constexpr int kStepsOfCostlySwarm = 1 << 18;
constexpr int kStepsOfQuickTrial = 1 << 17;
constexpr int kStepsOfAMoment = 1 << 20;

constexpr int kSmallestSwarm = 16;
constexpr int kUsualSwarm = 256;
constexpr int kLearningSwarms = 6;
constexpr int kFewestTrialSwarms = 16;
constexpr int kMostTrialSwarms = 256;
// The *scatter* is the standard deviation of the estimates of Z, over their mean. Swarms grow until
// it is small, and the trial has not settled if even the largest leave it above the limit.
constexpr double kSmallScatter = 0.55;
constexpr double kFairScatter = 0.8;  // is enough for a costly swarm
constexpr double kScatterLimit = 1;
constexpr double kScattersToBound = 5;
// A draw that has had no luck picks among the swarms that it has seen, in proportion to their
// estimates. After a settled trial, fewer than one in a thousand come to that.
constexpr int kTriesPerBound = 8;
constexpr int kTriesWhenUnsettled = 4;

int LargestSwarmSize(int length) {
  return std::max(std::min(kStepsOfLargestSwarm / length, 1 << 14),
                  std::min(kStepsOfLargestLongSwarm / length, 1 << 11));
}

// In the dense phase, rare swarms carry more of Z than the scatter of a trial shows.
int FirstSwarmSize(const WalkEnsemble& ensemble) {
  const double density =
      std::clamp(ensemble.weights.contacts / DenseContactWeight(ensemble.model), 1.0, 4.0);
  return static_cast<int>(density * density *
                          std::clamp(2 * ensemble.length, kSmallestSwarm, kUsualSwarm));
}

struct Estimates {
  explicit Estimates(const std::vector<double>& logs) : log_largest(std::ranges::max(logs)) {
    if (std::isinf(log_largest)) return;
    const auto count = static_cast<double>(logs.size());
    double sum = 0;
    for (double log : logs) sum += std::exp(log - log_largest);
    log_mean = log_largest + std::log(sum / count);
    double squares = 0;
    for (double log : logs) squares += std::pow(std::expm1(log - log_mean), 2);
    scatter = std::sqrt(squares / std::max(1.0, count - 1));
  }

  double log_largest;
  double log_mean = -INFINITY;
  double scatter = INFINITY;
};

WalkSites DrawOne(WalkSwarm& swarm, double log_bound, int tries, RandomStream& random,
                  const StopFlag& stop) {
  WalkSites fallback;
  double seen = 0;
  for (; (tries > 0 || fallback.empty()) && !stop; --tries) {
    SwarmResult result = swarm.Grow(random, stop);
    if (result.walk.empty()) continue;
    const double chance = std::exp(result.log_z - log_bound);
    if (random.Uniform() < chance) return std::move(result.walk);
    seen += chance;
    if (random.Uniform() * seen <= chance) fallback = std::move(result.walk);
  }
  return fallback;
}

}  // namespace

absl::StatusOr<std::unique_ptr<GrownWalks>> GrownWalks::Create(const WalkEnsemble& ensemble,
                                                               const StopFlag& stop) {
  std::unique_ptr<GrownWalks> walks(new GrownWalks(ensemble));
  walks->RunTrial(stop);
  if (stop) return absl::CancelledError();
  if (!std::isinf(walks->log_bound_)) return walks;
  return absl::FailedPreconditionError(absl::StrCat(
      "no walk of ", ensemble.length, " steps ", walks->trial_.exact ? "has" : "was found that has",
      " a weight above 0 at this point; raise a weight that is 0, or ask for a "
      "shorter length"));
}

int64_t GrownWalks::BytesOfLargestSwarm(const WalkEnsemble& ensemble) {
  return WalkSwarm::BytesFor(ensemble, LargestSwarmSize(ensemble.length));
}

void GrownWalks::RunTrial(const StopFlag& stop) {
  const int length = ensemble_.length;
  const int largest = LargestSwarmSize(length);
  RandomStream random = RandomForTrial(ensemble_);
  Lookahead* learner = ensemble_.model.is_in_bulk() ? nullptr : &lookahead_;
  swarm_size_ = std::min(largest, FirstSwarmSize(ensemble_));
  if (learner != nullptr) {
    WalkSwarm swarm(ensemble_, lookahead_, std::min(largest, kUsualSwarm));
    for (int round = 0; round < kLearningSwarms && !stop; ++round) {
      swarm.Grow(random, stop, learner);
      lookahead_.Update();
    }
  }
  while (!stop) {
    WalkSwarm swarm(ensemble_, lookahead_, swarm_size_);
    const bool may_grow = swarm_size_ < largest;
    const bool costly = swarm_size_ * length >= kStepsOfCostlySwarm;
    const double goal = may_grow ? (costly ? kFairScatter : kSmallScatter) : kScatterLimit;
    const int swarms = std::clamp(kStepsOfQuickTrial / (swarm_size_ * length), kFewestTrialSwarms,
                                  kMostTrialSwarms);
    std::vector<double> logs;
    const auto hopeless = [&] { return logs.size() >= 4 && Estimates(logs).scatter > 1.5 * goal; };
    do {
      const SwarmResult result = swarm.Grow(random, stop, may_grow ? learner : nullptr);
      trial_.exact = result.exhaustive;
      logs.push_back(result.log_z);
    } while (std::ssize(logs) < swarms && !trial_.exact && !hopeless());

    const Estimates found(logs);
    if (trial_.exact || found.scatter <= goal || !may_grow) {
      trial_.settled = found.scatter <= kScatterLimit;
      trial_.log_z = {found.log_mean, found.scatter / std::sqrt(logs.size())};
      log_bound_ = found.log_largest;
      if (trial_.settled) {
        log_bound_ =
            std::max(log_bound_, found.log_mean + std::log1p(kScattersToBound * found.scatter));
      }
      return;
    }
    swarm_size_ = std::min(largest, (found.scatter < 1.3 * goal ? 2 : 4) * swarm_size_);
    lookahead_.Update();
  }
}

std::vector<WalkSites> GrownWalks::Draw(uint64_t seed, int first, int count,
                                        const StopFlag& stop) const {
  const int tries_per_walk = static_cast<int>(std::exp(log_bound_ - trial_.log_z->value)) + 1;
  const int tries = trial_.settled ? kTriesPerBound * tries_per_walk : kTriesWhenUnsettled;
  const int steps_per_walk = std::min(tries, tries_per_walk) * swarm_size_ * ensemble_.length;
  count = std::min(count, 1 + kStepsOfAMoment / steps_per_walk);
  WalkSwarm swarm(ensemble_, lookahead_, swarm_size_);
  std::vector<WalkSites> walks;
  for (int number = first; number < first + count; ++number) {
    RandomStream random = RandomForWalk(ensemble_, seed, number);
    walks.push_back(DrawOne(swarm, log_bound_, tries, random, stop));
  }
  if (stop) walks.clear();
  return walks;
}

}  // namespace permea
