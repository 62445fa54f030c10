#include <algorithm>
#include <array>
#include <bit>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/base/check.h"
#include "core/exact/backtracking.h"

namespace permea {
namespace {

// Follows each walk on a grid about the origin. Its class is one number, with a byte for the
// length, for each count and for the distance, so that a step is one addition.
class PolymerSearch {
 public:
  PolymerSearch(const Model& model, const Prefix& prefix, int more_steps, const StopFlag& stop)
      : model_(model),
        lattice_(model.lattice()),
        prefix_(prefix),
        longest_(static_cast<int>(prefix.steps.size()) + more_steps),
        stop_(stop) {
    for (Slot q : kSlots) PERMEA_CHECK(model.Largest(q, longest_) < 256);
    // The grid has room for the neighbours of the last vertex.
    const int width = 2 * longest_ + 3;
    int volume = 1;
    for (int axis = 0; axis < lattice_.dimension; ++axis, volume *= width) {
      for (int d = 0; d < lattice_.directions(); ++d)
        offsets_[d] += volume * lattice_.Move(d, axis);
    }
    cells_.resize(volume);
    for (int length = 0; length <= longest_; ++length) {
      std::array<uint64_t, 6>& advances = advances_.emplace_back();
      std::ranges::transform(KindsOfStep(model.sequence().IsPolar(length)), advances.begin(),
                             [&](Step step) { return AdvanceOf(step); });
    }
  }

  std::optional<WalkCounts> Count() && {
    Continue({.cell = &cells_[cells_.size() / 2]});
    if (stop_.load(std::memory_order_relaxed)) return std::nullopt;
    return Collect();
  }

 private:
  // Subtrees of this depth take a few milliseconds at most.
  static constexpr int kUninterruptedSteps = 5;
  static constexpr int kZeroDistance = 128;

  struct Cell {
    uint8_t visits = 0;
    uint8_t h_neighbours = 0;
    uint16_t taken_edges = 0;  // a bit for each direction
  };
  struct Walk {
    Cell* cell;
    Site end = {};
    int length = 0;
    int last_step = -1;
    uint64_t key = 0;  // without the distance
    // These two add up the places of its vertices, and their squares.
    Site sum = {};
    int64_t squares = 0;
  };
  using Sums = std::array<uint64_t, 1 + kSizeCount>;  // as WalkClass::sum numbers them

  static uint64_t InByteOf(Slot q, int count) {
    return static_cast<uint64_t>(count) << 8 * (1 + static_cast<int>(q));
  }

  uint64_t AdvanceOf(Step step) const {
    uint64_t advance = 1;
    for (Slot q : model_.Reported()) advance += InByteOf(q, model_.quantity(q).increment(step));
    return advance;
  }

  int ContactsOfStep(const Walk& walk, const Cell& next) const {
    if (model_.trails()) return next.visits > 0;
    const Sequence& sequence = model_.sequence();
    return sequence.IsPolar(walk.length + 1) ? 0
                                             : next.h_neighbours - !sequence.IsPolar(walk.length);
  }

  // Returns nothing if the step is not allowed.
  std::optional<Walk> Longer(const Walk& walk, int direction) const {
    Cell* const next = walk.cell + offsets_[direction];
    if (model_.trails() ? (walk.cell->taken_edges >> direction & 1) != 0 : next->visits > 0) {
      return std::nullopt;
    }
    Walk longer = {next, lattice_.Neighbour(walk.end, direction), walk.length + 1, direction};
    if (!IsOpen(model_, longer.end)) return std::nullopt;
    const bool turns = walk.length > 0 && direction != walk.last_step;
    longer.key = walk.key + advances_[longer.length][3 * turns + 1 + SideOf(model_, longer.end)];
    if (model_.counts(Slot::kContacts)) {
      longer.key += InByteOf(Slot::kContacts, ContactsOfStep(walk, *next));
    }
    if (model_.sized()) {
      const Site place = lattice_.Place(longer.end);
      for (size_t axis = 0; axis < place.size(); ++axis)
        longer.sum[axis] = walk.sum[axis] + place[axis];
      longer.squares = walk.squares + lattice_.Dot(place, place);
    }
    return longer;
  }

  void Record(const Walk& walk) {
    const int distance = model_.counts(Slot::kHeight) ? DistanceOf(model_, walk.end) : 0;
    Sums& sums = found_[walk.key + InByteOf(Slot::kHeight, kZeroDistance + distance)];
    ++sums[0];
    if (!model_.sized()) return;
    const Site place = lattice_.Place(walk.end);
    sums[1] += lattice_.Dot(place, place);
    sums[2] += lattice_.Dot(place, place, model_.interface_dimension());
    sums[3] += (walk.length + 1) * walk.squares - lattice_.Dot(walk.sum, walk.sum);
  }

  // `change` is 1 to put the walk's last vertex on the grid, and -1 to take it off.
  void Mark(const Walk& walk, int change) {
    walk.cell->visits += change;
    if (walk.length > 0) {
      walk.cell->taken_edges ^= 1 << (walk.last_step ^ 1);
      (walk.cell - offsets_[walk.last_step])->taken_edges ^= 1 << walk.last_step;
    }
    if (model_.sequence().IsPolar(walk.length)) return;
    for (uint32_t left = Directions(walk); left != 0; left &= left - 1) {
      (walk.cell + offsets_[std::countr_zero(left)])->h_neighbours += change;
    }
  }

  uint32_t Directions(const Walk& walk) const { return directions_[walk.length % 2]; }

  void Continue(const Walk& walk) {
    const bool in_prefix = walk.length < std::ssize(prefix_.steps);
    if (walk.length > std::ssize(prefix_.steps)) Record(walk);
    if (walk.length == longest_) return;
    if (longest_ - walk.length > kUninterruptedSteps && stop_.load(std::memory_order_relaxed))
      return;
    Mark(walk, 1);
    for (uint32_t left = in_prefix ? 1 << prefix_.steps[walk.length] : Directions(walk); left != 0;
         left &= left - 1) {
      if (const std::optional<Walk> longer = Longer(walk, std::countr_zero(left)))
        Continue(*longer);
    }
    Mark(walk, -1);
  }

  WalkCounts Collect() const {
    // In the bulk, the images of a prefix point along every axis alike.
    const bool isotropic = model_.is_in_bulk() && !prefix_.steps.empty();
    WalkCounts walks;
    for (auto [key, sums] : found_) {
      const auto byte = [key = key](int place) {
        return static_cast<int>(key >> 8 * place & 0xff);
      };
      WalkClass walk = {byte(0), byte(1), byte(2), byte(3) - kZeroDistance, byte(4), byte(5)};
      for (uint64_t& sum : sums) sum *= prefix_.images;
      if (isotropic) sums[2] = sums[1] / lattice_.dimension;
      for (uint64_t sum : sums) {
        if (sum > 0) walks[walk] = sum;
        ++walk.sum;
      }
    }
    return walks;
  }

  uint32_t DirectionsAt(int length) const {
    return ((1 << lattice_.directions()) - 1) & ~lattice_.MissingDirections(length);
  }

  const Model& model_;
  const Lattice& lattice_;
  const Prefix& prefix_;
  const int longest_;
  const StopFlag& stop_;
  const std::array<uint32_t, 2> directions_ = {DirectionsAt(0), DirectionsAt(1)};
  std::array<int, kMostDirections> offsets_ = {};
  std::vector<Cell> cells_;
  std::vector<std::array<uint64_t, 6>> advances_;  // by the length after a step, and by its kind
  absl::flat_hash_map<uint64_t, Sums> found_;
};

}  // namespace

std::optional<WalkCounts> CountPolymers(const Model& model, const Prefix& prefix, int more_steps,
                                        const StopFlag& stop) {
  return PolymerSearch(model, prefix, more_steps, stop).Count();
}

}  // namespace permea
