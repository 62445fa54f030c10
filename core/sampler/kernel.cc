#include "core/sampler/kernel.h"

#include <algorithm>
#include <array>
#include <bit>
#include <vector>

#include "core/sampler/anticipation.h"
#include "core/sampler/moves.h"
#include "core/sampler/occupancy.h"
#include "core/sampler/roulette.h"

namespace permea {
namespace {

// A step must wait for the guide to come from memory. Several searches therefore take turns: each
// moves and asks for its part of the guide, and then each branches.
constexpr int kSearches = 8;
constexpr int kTurnsBetweenFlushes = 128;

// The last `Transverse` axes lead away from the interface.
template <typename Occupancy, int Transverse>
class LatticeKernel final : public Kernel {
 public:
  explicit LatticeKernel(const Guide& guide);

  uint64_t RunTours(uint64_t tours, RandomStream& random, SampleSums& sums,
                    const StopFlag& stop) override;

 private:
  static constexpr int kDimension = Occupancy::kDimension;
  static constexpr int kDirections = 2 * kDimension;
  static constexpr int kLevelDirections = 2 * (kDimension - Transverse);
  static constexpr int kDirectionBits = DirectionBits(kDimension);
  static constexpr uint32_t kHistoryMask = (1u << HistoryBits(kDimension)) - 1;
  static constexpr uint64_t kFractionMask = (uint64_t{1} << Roulette::kChanceBits) - 1;

  // The vertex of the present walk at one length. Arrays of three are by rise + 1.
  struct alignas(64) Vertex {
    uint64_t walk;  // the bits of a Walk
    typename Occupancy::Site site;
    uint32_t slot;
    uint32_t history;
    uint32_t weight;
    std::array<uint32_t, 3> child_surpluses;  // over the targets of their bins
    std::array<int16_t, Transverse> offsets;  // from the interface, where it has no sides
    // How far the chances of this length's children have come past a whole number.
    uint64_t fraction;
    uint64_t reversed;  // all ones at every other visit
  };
  // A child that has survived, and waits for its turn: its length times 2^16, plus its surplus at
  // the roulette, whose lowest bits give way to its direction.
  using Child = uint32_t;
  static constexpr Child kDirectionMask = 15;

  // One depth-first search, of one bundle of tours at a time.
  struct Search {
    explicit Search(int longest)
        : sites(longest), path(longest + 1), waiting(kDirections * (longest + 1)) {}

    Occupancy sites;
    std::vector<Vertex> path;
    std::vector<Child> waiting;
    Child* top = waiting.data();
    Vertex* end = nullptr;  // of the walk whose sites are taken
    ImportanceTable::Children importance = {};
  };

  static int Rise(const Vertex& vertex, int direction);
  void Begin(Search& search, int octaves, RandomStream& random) const;
  bool Advance(Search& search, Sample*& samples) const;
  void Branch(Search& search) const;

  const Guide& guide_;
  const int longest_;
  const Roulette roulette_;
  const Moves moves_;
  std::vector<Search> searches_;
  std::array<Sample, kSearches * kTurnsBetweenFlushes + 1> samples_;
};

template <typename Occupancy, int Transverse>
LatticeKernel<Occupancy, Transverse>::LatticeKernel(const Guide& guide)
    : guide_(guide), longest_(guide.longest()), moves_(guide) {
  searches_.reserve(kSearches);
  for (int i = 0; i < kSearches; ++i) searches_.emplace_back(longest_);
}

// What a step adds to the distance from the interface.
template <typename Occupancy, int Transverse>
inline int LatticeKernel<Occupancy, Transverse>::Rise(const Vertex& vertex, int direction) {
  static constexpr std::array<int, kDirections> kForward = [] {
    std::array<int, kDirections> forward = {};
    for (int d = kLevelDirections; d < kDirections; ++d) forward[d] = d % 2 == 0 ? 1 : -1;
    return forward;
  }();
  if constexpr (Transverse == 1) return kForward[direction];
  const int offset = vertex.offsets[std::max(direction - kLevelDirections, 0) / 2];
  return std::abs(offset + kForward[direction]) - std::abs(offset);
}

// Starts 2^octaves tours as one root of that weight.
template <typename Occupancy, int Transverse>
void LatticeKernel<Occupancy, Transverse>::Begin(Search& search, int octaves,
                                                 RandomStream& random) const {
  Vertex& root = search.path[0];
  if (search.end == nullptr) {
    root = {.site = search.sites.origin(), .history = EmptyHistory(kDimension)};
    search.sites.Take(root.site);
    search.end = &root;
  }
  for (; search.end > &root; --search.end) search.sites.Release(search.end->slot);
  root.weight = octaves * kTicksPerOctave;
  for (Vertex& vertex : search.path) {
    vertex.fraction = random.Next() & kFractionMask;
    vertex.reversed = 0;
  }
  search.importance = guide_.table().ChildrenOf({});
}

// Moves to the last child that waits, and records it. Returns whether that walk may grow.
template <typename Occupancy, int Transverse>
[[gnu::always_inline]] inline bool LatticeKernel<Occupancy, Transverse>::Advance(
    Search& search, Sample*& samples) const {
  const Child child = *--search.top;
  const int length = static_cast<int>(child >> 16);
  const int direction = static_cast<int>(child & kDirectionMask);
  Vertex& vertex = search.path[length];
  const Vertex& parent = (&vertex)[-1];
  for (Vertex* last = search.end; last > &parent; --last) search.sites.Release(last->slot);
  search.end = &vertex;

  const int rise = Rise(parent, direction);
  const Move& move = moves_.From(parent.walk)[rise + 1];
  const uint32_t gain = roulette_.Gain(child);
  const uint64_t walk = parent.walk + move.walk;
  const uint32_t history = (parent.history << kDirectionBits | direction) & kHistoryMask;
  vertex.walk = walk;
  vertex.history = history;
  vertex.weight = parent.weight + move.weight + gain;
  vertex.site = search.sites.Neighbour(parent.site, direction);
  vertex.slot = search.sites.Take(vertex.site);
  if constexpr (Transverse > 1) {
    for (int axis = 0; axis < Transverse; ++axis) {
      const int forward = kLevelDirections + 2 * axis;
      vertex.offsets[axis] =
          parent.offsets[axis] + (direction == forward) - (direction == forward + 1);
    }
  }

  *samples = {std::bit_cast<Walk>(walk),
              static_cast<int16_t>(parent.child_surpluses[rise + 1] + gain)};
  samples += guide_.tallied(length);
  if (length == longest_) [[unlikely]]
    return false;
  search.importance = guide_.table().ChildrenOf(std::bit_cast<Walk>(walk));
  __builtin_prefetch(search.importance.cell);
  __builtin_prefetch(&guide_.anticipation()[history << kDirectionBits]);
  return true;
}

// Plays roulette with the children of the present walk.
template <typename Occupancy, int Transverse>
[[gnu::always_inline]] inline void LatticeKernel<Occupancy, Transverse>::Branch(
    Search& search) const {
  Vertex& vertex = *search.end;
  const auto [cell, up] = search.importance;
  const auto& moves = moves_.From(vertex.walk);
  const std::array<uint32_t, 3> surpluses = {vertex.weight + moves[0].weight + cell[-up],
                                             vertex.weight + moves[1].weight + cell[0],
                                             vertex.weight + moves[2].weight + cell[up]};
  vertex.child_surpluses = surpluses;
  const int8_t* promise = &guide_.anticipation()[vertex.history << kDirectionBits];
  const auto vacancies = search.sites.Vacancies(vertex.site);
  const Child next_length = (static_cast<Child>(vertex.walk) + 1) << 16;

  std::array<Child, kDirections> children;
  std::array<uint64_t, kDirections> chances;
  uint64_t total = vertex.fraction;
#pragma GCC unroll 8
  for (int i = 0; i < kDirections; ++i) {
    // From a rise to a fall, so that the reversed order is the opposite choice.
    const int direction = i == 0 ? kDirections - 2 : i == kDirections - 1 ? i : i - 1;
    const uint32_t surplus =
        (surpluses[Rise(vertex, direction) + 1] + promise[direction] * kTicksPerAnticipation) &
        0xfff0;
    children[i] = next_length + surplus + direction;
    chances[i] = roulette_.Chance(surplus) & vacancies[direction];
    total += chances[i];
  }

  // Laying the children out backwards from one fraction is laying them out forwards from another.
  const uint64_t reversed = vertex.reversed;
  uint64_t reach = ((vertex.fraction & ~reversed) | (~total & reversed)) & kFractionMask;
  vertex.fraction = total & kFractionMask;
  vertex.reversed = ~reversed;
  Child* const top = search.top;
  search.top = top + (total >> Roulette::kChanceBits);
#pragma GCC unroll 8
  for (int i = 0; i < kDirections; ++i) {
    // The next child overwrites this one, unless its chance carries into the whole numbers.
    top[reach >> Roulette::kChanceBits] = children[i];
    reach += chances[i];
  }
}

template <typename Occupancy, int Transverse>
uint64_t LatticeKernel<Occupancy, Transverse>::RunTours(uint64_t tours, RandomStream& random,
                                                        SampleSums& sums, const StopFlag& stop) {
  // The larger a bundle, the more of its first steps are exact. Bundles shrink towards the end, so
  // that the searches finish together.
  const uint64_t largest_bundle = std::max(1, longest_ * longest_ / 64);
  for (Search& search : searches_) search.top = search.waiting.data();
  uint64_t steps = 0;
  for (bool busy = true; busy && !stop.load(std::memory_order_relaxed);) {
    Sample* samples = samples_.data();
    for (int turn = 0; turn < kTurnsBetweenFlushes && busy; ++turn) {
      std::array<Search*, kSearches> growing;
      int count = 0;
      busy = false;
      for (Search& search : searches_) {
        growing[count] = &search;
        if (search.top != search.waiting.data()) [[likely]] {
          count += Advance(search, samples);
          busy = true;
        } else if (tours > 0) {
          const int octaves =
              std::bit_width(std::clamp<uint64_t>(tours / kSearches, 1, largest_bundle)) - 1;
          Begin(search, octaves, random);
          tours -= uint64_t{1} << octaves;
          ++count;
          busy = true;
        }
      }
      for (int i = 0; i < count; ++i) Branch(*growing[i]);
      steps += count;
    }
    sums.Add({samples_.data(), static_cast<size_t>(samples - samples_.data())});
  }
  return steps;
}

template <int Dimension, int Transverse = 1>
std::unique_ptr<Kernel> HashedKernel(const Guide& guide) {
  if constexpr (Transverse + 1 < Dimension) {
    if (Dimension - guide.plan().model.interface_dimension() > Transverse) {
      return HashedKernel<Dimension, Transverse + 1>(guide);
    }
  }
  return std::make_unique<LatticeKernel<SiteSet<Dimension>, Transverse>>(guide);
}

bool FitsGrid(const Model& model, int longest) {
  return model.dimension() == 2 && longest <= SiteGrid::kLongest;
}

}  // namespace

std::unique_ptr<Kernel> Kernel::Create(const Guide& guide) {
  const Model& model = guide.plan().model;
  if (FitsGrid(model, guide.longest())) return std::make_unique<LatticeKernel<SiteGrid, 1>>(guide);
  if (model.dimension() == 2) return HashedKernel<2>(guide);
  return model.dimension() == 3 ? HashedKernel<3>(guide) : HashedKernel<4>(guide);
}

double Kernel::Bytes(const Model& model, int longest) {
  constexpr double kPathBytesPerStep = 128;
  const double sites =
      FitsGrid(model, longest) ? SiteGrid::Bytes(longest) : SiteSet<4>::Bytes(longest);
  return kSearches * (sites + kPathBytesPerStep * longest);
}

}  // namespace permea
