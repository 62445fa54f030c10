#include "core/sampler/kernel.h"

#include <algorithm>
#include <bit>

#include "core/sampler/children.h"

namespace permea {
namespace {

// So many tours grow as one swarm, which then stays in the second-level cache.
constexpr uint64_t kToursPerSwarm = 64;
// Only a poor guide lets a swarm grow past this.
constexpr int kCrowd = 8 * kToursPerSwarm * kWalksPerTour;

int Capacity(const Model& model) { return kCrowd * 2 * model.dimension(); }

// Reading a table in order is several times quicker than missing the cache on part of it.
template <typename T>
void Warm(absl::Span<const T> table, int walks) {
  constexpr size_t kPerLine = 64 / sizeof(T);
  if (table.size() > walks * kPerLine) return;
  for (size_t i = 0; i < table.size(); i += kPerLine) {
    [[maybe_unused]] const T ignored = *static_cast<const volatile T*>(&table[i]);
  }
}

}  // namespace

Kernel::Kernel(const Guide& guide)
    : guide_(guide),
      swarm_(guide.plan().model.dimension(), Capacity(guide.plan().model)),
      trails_(swarm_, Capacity(guide.plan().model)),
      roulette_(guide),
      scratch_(Capacity(guide.plan().model)),
      directions_(scratch_.Add()),
      bins_(scratch_.Add()),
      surpluses_(scratch_.Add()),
      dead_(scratch_.Add()),
      fertile_(scratch_.Add()) {}

double Kernel::Bytes(const Model& model, int longest) {
  constexpr double kBytesPerRow = 400;
  return Roulette::kMostRotors * sizeof(uint32_t) + kBytesPerRow * Capacity(model) +
         kCrowd * Trails::BytesPerWalk(model.dimension(), longest);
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
      Step(random, sums);
      if (guide_.tallied(swarm_.length)) sums.Add(swarm_, bins_, surpluses_);
    }
  }
  return steps;
}

void Kernel::Step(RandomStream& random, const SampleSums& sums) {
  Warm(absl::MakeConstSpan(guide_.importance(swarm_.length + 1)), swarm_.size);
  Warm(roulette_.RotorsAt(swarm_.length), swarm_.size);
  Warm(sums.At(swarm_.length + 1), swarm_.size);
  trails_.Extend(directions_);
  WeighChildren(guide_, swarm_);
  roulette_.Play(swarm_, directions_);
  Reproduce();
  while (swarm_.size > kCrowd) Thin(random);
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

// Keeps one of each two walks, at twice the weight.
void Kernel::Thin(RandomStream& random) {
  int kept = 0;
  for (int pair = 0; pair < swarm_.size; pair += 2) {
    const int walk = pair + static_cast<int>(random.Next() & 1);
    if (walk == swarm_.size) break;
    swarm_.weight[walk] += kTicksPerOctave;
    for (int32_t* surplus : swarm_.child_surplus) surplus[walk] += kTicksPerOctave;
    if (walk != kept) CopyWalk(walk, kept);
    ++kept;
  }
  swarm_.size = kept;
}

void Kernel::CopyWalk(int from, int to) {
  swarm_.columns.CopyRow(from, to);
  trails_.Copy(from, to);
  directions_[to] = directions_[from];
}

}  // namespace permea
