#include <algorithm>
#include <array>
#include <cstdlib>

#include "core/exact/backtracking.h"
#include "core/lattice/lattices.h"

namespace permea {
namespace {

// Works in a box about the prefix's end, and counts by what the further steps add to the length and
// to v, m and x. Those four are the digits of one index into `counts_`, so that a step is one
// addition.
template <const Lattice& kLattice>
class ContinuationSearch {
 public:
  static std::optional<WalkCounts> Count(const Model& model, const Prefix& prefix, int reach,
                                         const StopFlag& stop) {
    ContinuationSearch search(model, prefix, reach, stop);
    search.Continue(&search.cells_[search.cells_.size() / 2], search.counts_.data() + reach, reach);
    if (stop.load(std::memory_order_relaxed)) return std::nullopt;
    return search.Collect();
  }

 private:
  static constexpr int kDirections = kLattice.directions();
  // Subtrees of this depth take a few milliseconds at most.
  static constexpr int kUninterruptedSteps = 6;

  struct Cell {
    int32_t advance;  // of the index, for the rest of a walk that arrives here
    int16_t rise;     // of the index, for a walk that ends here
    bool free;
  };

  ContinuationSearch(const Model& model, const Prefix& prefix, int reach, const StopFlag& stop)
      : model_(model),
        prefix_(prefix),
        reach_(reach),
        stop_(stop),
        interface_stride_(2 * reach + 1),
        below_stride_(interface_stride_ * (reach + 1)),
        length_stride_(below_stride_ * (reach + 1)),
        counts_(length_stride_ * (reach + 1)) {
    for (int step : prefix.steps) path_.push_back(kLattice.Neighbour(path_.back(), step));
    int volume = 1;
    for (int axis = 0; axis < kLattice.dimension; ++axis) {
      for (int d = 0; d < kDirections; ++d) offsets_[d] += volume * kLattice.Move(d, axis);
      volume *= 2 * reach + 1;
    }
    cells_.resize(volume);
    for (int cell = 0; cell < volume; ++cell) cells_[cell] = CellAt(SiteOf(cell));
    for (const Site& site : path_) {
      if (const std::optional<int> cell = CellOf(site)) cells_[*cell].free = false;
    }
  }

  Site SiteOf(int cell) const {
    Site site = path_.back();
    for (int axis = 0; axis < kLattice.dimension; ++axis) {
      site[axis] += cell % (2 * reach_ + 1) - reach_;
      cell /= 2 * reach_ + 1;
    }
    return site;
  }

  std::optional<int> CellOf(const Site& site) const {
    int cell = 0;
    for (int axis = kLattice.dimension - 1; axis >= 0; --axis) {
      const int shift = site[axis] - path_.back()[axis];
      if (std::abs(shift) > reach_) return std::nullopt;
      cell = cell * (2 * reach_ + 1) + shift + reach_;
    }
    return cell;
  }

  Cell CellAt(const Site& site) const {
    const int side = SideOf(model_, site);
    return {
        .advance = length_stride_ + (side < 0) * below_stride_ + (side == 0) * interface_stride_,
        .rise = static_cast<int16_t>(DistanceOf(model_, site) - DistanceOf(model_, path_.back())),
        .free = true};
  }

  // Most of the time is spent here, so it has no branch that depends on the cells.
  void CountNeighbours(const Cell* end, uint32_t* counts) const {
#pragma GCC unroll 12
    for (int d = 0; d < kDirections; ++d) {
      const Cell& next = end[offsets_[d]];
      counts[next.advance + next.rise] += next.free;
    }
  }

  void Continue(Cell* end, uint32_t* counts, int steps_left) {
    if (steps_left > kUninterruptedSteps && stop_.load(std::memory_order_relaxed)) return;
    CountNeighbours(end, counts);
    if (steps_left == 1) return;
    end->free = false;
    for (int d = 0; d < kDirections; ++d) {
      Cell* next = end + offsets_[d];
      if (!next->free) continue;
      if (steps_left == 2) {
        CountNeighbours(next, counts + next->advance);
      } else {
        Continue(next, counts + next->advance, steps_left - 1);
      }
    }
    end->free = true;
  }

  WalkCounts Collect() const {
    WalkClass begun = {.distance = DistanceOf(model_, path_.back())};
    for (; begun.length + 1 < std::ssize(path_); ++begun.length) {
      const int side = SideOf(model_, path_[begun.length + 1]);
      begun.below += side < 0;
      begun.interface += side == 0;
    }
    WalkCounts walks;
    for (int index = 0; index < static_cast<int>(counts_.size()); ++index) {
      if (counts_[index] == 0) continue;
      const WalkClass walk = {begun.length + index / length_stride_,
                              begun.below + index % length_stride_ / below_stride_,
                              begun.interface + index % below_stride_ / interface_stride_,
                              begun.distance + index % interface_stride_ - reach_};
      const uint64_t number = uint64_t{counts_[index]} * prefix_.images;
      walks[walk] += number;
      if (prefix_.mirrored) {
        const int above = walk.length - walk.below - walk.interface;
        walks[{walk.length, above, walk.interface, -walk.distance}] += number;
      }
    }
    return walks;
  }

  const Model& model_;
  const Prefix& prefix_;
  const int reach_;
  const StopFlag& stop_;
  const int interface_stride_;
  const int below_stride_;
  const int length_stride_;
  std::vector<uint32_t> counts_;  // a task has far fewer than 2^32 walks
  std::vector<Site> path_ = {Site{}};
  std::array<int, kDirections> offsets_ = {};
  std::vector<Cell> cells_;
};

}  // namespace

std::optional<WalkCounts> CountPlainWalks(const Model& model, const Prefix& prefix, int more_steps,
                                          const StopFlag& stop) {
  const auto count = ForLattice(model.lattice(), []<const Lattice & kLattice>() {
    return &ContinuationSearch<kLattice>::Count;
  });
  return count(model, prefix, more_steps, stop);
}

}  // namespace permea
