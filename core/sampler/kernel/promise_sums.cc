#include "core/sampler/kernel/promise_sums.h"

#include <algorithm>

#include "core/sampler/guide/anticipation.h"
#include "core/sampler/kernel/roulette.h"

namespace permea {
namespace {

// One walk, or one child, that is far heavier than its target must not decide an entry.
constexpr int32_t kHeaviestWalk = 3 * kTicksPerOctave;
constexpr int32_t kLargestChange = 6 * kTicksPerOctave;

}  // namespace

PromiseSums::PromiseSums(const Guide& guide, Swarm& swarm, int capacity)
    : swarm_(swarm),
      class_size_(EntriesInAClass(guide.promises())),
      gain_bits_(Roulette::GainBits(guide.plan().edition)),
      parent_(swarm.columns.Add()),
      columns_(capacity),
      sums_(PromiseSumCount(guide.promises())) {
  for (int d = 0; d < swarm.lattice->directions(); ++d) {
    reasons_[d] = {columns_.Add(), columns_.Add(), columns_.Add()};
  }
}

void PromiseSums::Recall() {
  pasts_.resize(swarm_.length > 0 ? swarm_.size : 0);
  const int32_t last_direction = (1 << DirectionBits(*swarm_.lattice)) - 1;
  for (int walk = 0; walk < std::ssize(pasts_); ++walk) {
    const int d = swarm_.history[walk] & last_direction;
    const int32_t gain = (swarm_.child_gains[d / 4][walk] >> d % 4 * 8 & 0xff) << gain_bits_;
    const int row = parent_[walk];
    const Reasons& reasons = reasons_[d];
    pasts_[walk] = {reasons.entry[row], reasons.drift[row], reasons.promise[row],
                    swarm_.child_prospect[d][row] + gain};
  }
  for (int walk = 0; walk < swarm_.size; ++walk) parent_[walk] = walk;
}

void PromiseSums::Add(const int32_t* blocked) {
  const int directions = swarm_.lattice->directions();
  double* const by_class = &sums_[2 * kPromiseClasses * class_size_];
  for (int walk = 0; walk < std::ssize(pasts_); ++walk) {
    const Past& past = pasts_[walk];
    const int32_t own = std::clamp(past.prospect, -4 * kHeaviestWalk, kHeaviestWalk);
    double children = 0;
    for (int d = 0; d < directions; ++d) {
      const int32_t change = swarm_.child_prospect[d][walk] - past.prospect;
      children += (~blocked[walk] >> d & 1) *
                  ratios_(own + std::clamp(change, -4 * kLargestChange, kLargestChange));
    }
    const double prospect = ratios_(own);
    sums_[2 * past.entry] += prospect;
    sums_[2 * past.entry + 1] += children;
    double* sums = by_class + past.entry / class_size_ * kSumsOfAClass;
    sums[kWithoutPromise] += ratios_(own - past.promise);
    const double drift = std::max(0.0, kDriftOffset + past.drift * (1.0 / kTicksPerOctave));
    sums[kDrift] += prospect * drift;
    sums[kSquaredDrift] += prospect * drift * drift;
    sums[kDriftByChildren] += children * drift;
  }
}

}  // namespace permea
