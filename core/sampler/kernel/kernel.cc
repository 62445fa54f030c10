#include "core/sampler/kernel/kernel.h"

#include <algorithm>
#include <array>
#include <bit>

#include "core/sampler/kernel/children.h"
#include "core/sampler/kernel/foresight.h"
#include "core/sampler/kernel/site_lists.h"
#include "core/sampler/kernel/windows.h"

namespace permea {
namespace {

// This many tours grow as one swarm, which then stays mostly in the second-level cache.
constexpr uint64_t kToursPerSwarm = 64;
// Only a poor guide lets a swarm grow past this many walks for each of its tours.
constexpr int kCrowdPerTour = 4 * kWalksPerTour;
constexpr int kLargestCrowd = kCrowdPerTour * kToursPerSwarm;
// Longer walks would show nothing new about the promises.
constexpr int kLongestWatched = 256;

int Capacity(const Model& model) { return kLargestCrowd * model.lattice().neighbours(); }

bool ListsSuffice(const Surroundings& surroundings, int longest) {
  return surroundings.pattern_bits == 0 && longest <= SiteLists::kLongest;
}

std::unique_ptr<VisitedSites> VisitedSitesFor(const Guide& guide, Swarm& swarm) {
  const Model& model = guide.plan().model;
  if (ListsSuffice(guide.surroundings(), guide.longest())) {
    return std::make_unique<SiteLists>(swarm, guide.longest(), Capacity(model));
  }
  return std::make_unique<Windows>(model, guide.surroundings(), swarm, Capacity(model));
}

// Reading a table in order is several times quicker than missing the cache on part of it.
template <typename T>
void Prefetch(absl::Span<const T> table, int walks) {
  constexpr size_t kPerLine = 64 / sizeof(T);
  if (table.size() > walks * kPerLine) return;
  for (size_t i = 0; i < table.size(); i += kPerLine) {
    [[maybe_unused]] const T ignored = *static_cast<const volatile T*>(&table[i]);
  }
}

}  // namespace

Kernel::Kernel(const Guide& guide)
    : guide_(guide),
      swarm_(guide.plan(), Capacity(guide.plan().model)),
      visited_(VisitedSitesFor(guide, swarm_)),
      roulette_(guide),
      scratch_(Capacity(guide.plan().model)),
      directions_(scratch_.Add()),
      bins_(scratch_.Add()),
      surpluses_(scratch_.Add()),
      dead_(scratch_.Add()),
      fertile_(scratch_.Add()) {
  if (guide.plan().model.sized()) sizes_.emplace(guide.plan().model, swarm_);
}

double Kernel::Bytes(const Plan& plan) {
  const Model& model = plan.model;
  const Surroundings surroundings(model);
  const double columns = 40 + 4 * model.lattice().directions();
  const double swarm =
      Roulette::kMostRotors * sizeof(uint32_t) + columns * sizeof(int32_t) * Capacity(model);
  if (ListsSuffice(surroundings, plan.length)) {
    return swarm +
           static_cast<double>(Capacity(model) * SiteLists::BytesFor(model.lattice(), plan.length));
  }
  const double stretches = static_cast<double>(plan.length) / Stretches::kLength;
  return swarm + 1.0 * Capacity(model) * Windows::OwnBytes(model, surroundings) +
         kLargestCrowd * stretches * Stretches::kBytesPerStretch;
}

const PromiseSums& Kernel::WatchPromises() {
  return promise_sums_.emplace(guide_, swarm_, Capacity(guide_.plan().model));
}

uint64_t Kernel::RunTours(uint64_t tours, RandomStream& random, SampleSums& sums,
                          const StopFlag& stop) {
  roulette_.Shuffle(static_cast<double>(tours) * kWalksPerTour, random);
  uint64_t steps = 0;
  while (tours > 0 && !stop) {
    // The root's weight stands for its tours, and ticks can express only a power of two exactly.
    const int octaves = std::bit_width(std::min(tours, kToursPerSwarm)) - 1;
    tours -= uint64_t{1} << octaves;
    swarm_.Reset(octaves * kTicksPerOctave);
    while (swarm_.length < guide_.longest() && swarm_.size > 0 && !stop) {
      steps += swarm_.size;
      Step(sums);
      while (swarm_.size > kCrowdPerTour << octaves) Thin(random);
      if (sizes_.has_value()) sizes_->Extend();
      if (guide_.tallied(swarm_.length)) {
        sums.Add(swarm_, bins_, surpluses_, sizes_.has_value() ? &*sizes_ : nullptr);
      }
    }
  }
  return steps;
}

void Kernel::Step(const SampleSums& sums) {
  Prefetch(absl::MakeConstSpan(guide_.importance(swarm_.length + 1)), swarm_.size);
  Prefetch(roulette_.RotorsAt(swarm_.length), swarm_.size);
  Prefetch(sums.At(swarm_.length + 1), swarm_.size);
  const bool watched = promise_sums_.has_value() && swarm_.length < kLongestWatched;
  if (watched) promise_sums_->Recall();
  visited_->Extend(directions_);
  WeighChildren(guide_, swarm_, directions_);
  Foresee(guide_, swarm_, watched ? promise_sums_->reasons() : nullptr);
  if (watched) promise_sums_->Add(directions_);
  roulette_.Play(swarm_, directions_);
  Reproduce();
  swarm_.Pad();
  for (int row = swarm_.size; row % kMostLanes != 0; ++row) directions_[row] = directions_[0];
  BecomeChildren(guide_, directions_, swarm_, bins_, surpluses_);
}

// Gives each surviving child a row of its own. Most walks have just one, and stay where they are.
void Kernel::Reproduce() {
  int dead = 0;
  int fertile = 0;
  for (int walk = 0, size = swarm_.size; walk < size; ++walk) {
    const int32_t children = directions_[walk];
    dead_[dead] = fertile_[fertile] = walk;
    dead += children == 0;
    fertile += (children & (children - 1)) != 0;
  }
  int reused = 0;
  for (int i = 0; i < fertile; ++i) {
    int32_t& children = directions_[fertile_[i]];
    do {
      const int row = reused < dead ? dead_[reused++] : swarm_.size++;
      CopyWalk(fertile_[i], row);
      directions_[row] = children & -children;
      children &= children - 1;
    } while ((children & (children - 1)) != 0);
  }
  while (dead > reused) {
    if (--swarm_.size != dead_[--dead]) CopyWalk(swarm_.size, dead_[dead]);
  }
}

// Keeps one of each two walks in the most crowded range of bins, so that a fault of the guide at
// some weights does not starve the others.
void Kernel::Thin(RandomStream& random) {
  constexpr int kRanges = 32;
  const size_t range_size = guide_.importance(swarm_.length).size() / kRanges + 1;
  std::array<int, kRanges> walks = {};
  for (int walk = 0; walk < swarm_.size; ++walk) ++walks[bins_[walk] / range_size];
  const size_t crowded = std::max_element(walks.begin(), walks.end()) - walks.begin();
  uint64_t turn = random.Next();
  for (int walk = swarm_.size - 1; walk >= 0; --walk) {
    if (bins_[walk] / range_size != crowded) continue;
    if (turn++ % 2 == 0) {
      swarm_.thinning[walk] += kTicksPerOctave;
      surpluses_[walk] += kTicksPerOctave;
    } else if (--swarm_.size != walk) {
      CopyWalk(swarm_.size, walk);
      bins_[walk] = bins_[swarm_.size];
      surpluses_[walk] = surpluses_[swarm_.size];
    }
  }
  swarm_.Pad();
}

void Kernel::CopyWalk(int from, int to) {
  swarm_.columns.CopyRow(from, to);
  visited_->Copy(from, to);
  directions_[to] = directions_[from];
}

}  // namespace permea
