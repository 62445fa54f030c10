#include "core/walks/walk_source.h"

#include <algorithm>

#include "core/model/pivoting.h"
#include "core/walks/grown_walks.h"
#include "core/walks/pivoted_walks.h"

namespace permea {
namespace {

// The rounds of a job count from 0.
constexpr uint64_t kRoundOfTrial = ~uint64_t{0};
constexpr uint64_t kRoundOfWalks = kRoundOfTrial - 1;

// Such a walk still fits into one message of gRPC's usual 4 MiB.
constexpr int kLongestPivotedWalk = 1 << 16;

bool SuitsPivots(const WalkEnsemble& ensemble) {
  constexpr int kLongestEasyGrowth = 256;
  return ensemble.length > kLongestEasyGrowth && CanBePivoted(ensemble.model) &&
         ensemble.weights.interface > 0 &&
         ensemble.weights.interface <= HighestPivotWeight(ensemble.model, ensemble.length);
}

}  // namespace

absl::StatusOr<std::unique_ptr<WalkSource>> WalkSource::Create(const WalkEnsemble& ensemble,
                                                               const StopFlag& stop) {
  const bool can_grow = ensemble.length <= kLongestWalk;
  if (!can_grow || SuitsPivots(ensemble)) {
    auto pivoted = std::make_unique<PivotedWalks>(ensemble, stop);
    if (stop) return absl::CancelledError();
    if (!can_grow || pivoted->trial().settled) return pivoted;
  }
  return GrownWalks::Create(ensemble, stop);
}

int LongestDrawnWalk(const Model& model) {
  return model.pivoted() ? kLongestPivotedWalk : kLongestWalk;
}

int64_t PeakBytesOfDrawing(const WalkEnsemble& ensemble) {
  const int64_t chain = PivotedWalks::BytesOfChain(ensemble.length);
  if (ensemble.length > kLongestWalk) return chain;
  return BytesOfWalkSource(ensemble) + std::max(chain, GrownWalks::BytesOfLargestSwarm(ensemble));
}

int64_t BytesOfWalkSource(const WalkEnsemble& ensemble) {
  return ensemble.length > kLongestWalk ? sizeof(int32_t) * ensemble.length
                                        : Lookahead::BytesFor(ensemble);
}

RandomStream RandomForTrial(const WalkEnsemble& ensemble) {
  return {Plan{.model = ensemble.model, .length = ensemble.length}, kRoundOfTrial, 0};
}

RandomStream RandomForWalk(const WalkEnsemble& ensemble, uint64_t seed, int number) {
  return {Plan{.model = ensemble.model, .length = ensemble.length, .seed = seed}, kRoundOfWalks,
          static_cast<uint64_t>(number)};
}

}  // namespace permea
