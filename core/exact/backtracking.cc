#include "core/exact/backtracking.h"

#include <algorithm>
#include <array>
#include <cstdlib>

#include "core/lattice/lattices.h"

namespace permea {
namespace {

constexpr int kNoDirection = -1;

// Returns the site's signed distance x from the interface, or 0 if that has no sides.
int DistanceOf(const Model& model, const Site& site) {
  return model.has_sides() ? site[model.dimension() - 1] : 0;
}

// Returns -1 below the interface, 0 in it and 1 above, as in Step::side.
int SideOf(const Model& model, const Site& site) {
  if (DistanceOf(model, site) < 0) return -1;
  return std::any_of(site.begin() + model.interface_dimension(), site.end(),
                     [](int coordinate) { return coordinate != 0; });
}

// Returns what the step adds to the count in each slot, which is 0 for the height.
Counts IncrementsOf(const Model& model, Step step) {
  Counts increments;
  for (Slot q : kSlots) {
    if (!model.quantity(q).is_height()) increments[q] = model.quantity(q).increment(step);
  }
  return increments;
}

// From each set of symmetric images, this search finds the prefix that takes up the axes along the
// interface in order, and those across it too, each with a forward step.
class PrefixSearch {
 public:
  PrefixSearch(const Model& model, size_t length) : model_(model), length_(length) {}

  std::vector<Prefix> Find() && {
    // Without symmetries, every axis counts as taken up from the start.
    const bool symmetric = model_.is_like_the_papers();
    Extend(Prefix(), symmetric ? 0 : kMostDirections,
           symmetric ? model_.interface_dimension() : kMostDirections);
    return std::move(found_);
  }

 private:
  void Extend(const Prefix& prefix, int next_along, int next_across) {
    if (prefix.steps.size() == length_) {
      found_.push_back(prefix);
      return;
    }
    const Lattice& lattice = model_.lattice();
    for (int step = 0; step < lattice.directions(); ++step) {
      if ((lattice.MissingDirections(prefix.steps.size()) >> step & 1) != 0) continue;
      const int axis = step / 2;
      const bool along = axis < model_.interface_dimension();
      const int next_axis = along ? next_along : next_across;
      const Site site = lattice.Neighbour(path_.back(), step);
      if (step > 2 * next_axis || std::count(path_.begin(), path_.end(), site) > 0) continue;

      Prefix longer = prefix;
      longer.steps.push_back(step);
      const bool new_axis = axis == next_axis;
      if (new_axis && !along && model_.has_sides()) {
        longer.mirrored = true;
      } else if (new_axis) {
        longer.images *= 2 * ((along ? model_.interface_dimension() : model_.dimension()) - axis);
      }
      path_.push_back(site);
      Extend(longer, next_along + (new_axis && along), next_across + (new_axis && !along));
      path_.pop_back();
    }
  }

  const Model& model_;
  size_t length_;
  std::vector<Site> path_ = {Site{}};
  std::vector<Prefix> found_;
};

// Works in a box about the prefix's end, and counts by what the further steps add to the length and
// to the three slots. Those four are the digits of one index into `counts_`, so that a step is one
// addition.
template <const Lattice& kLattice, bool kTurnsMatter>
class ContinuationSearch {
 public:
  static std::optional<WalkCounts> Count(const Model& model, const Prefix& prefix, int reach,
                                         const StopFlag& stop) {
    ContinuationSearch search(model, prefix, reach, stop);
    search.Continue(&search.cells_[search.cells_.size() / 2],
                    search.counts_.data() + search.third_reach_,
                    prefix.steps.empty() ? kNoDirection : prefix.steps.back(), reach);
    if (stop.load(std::memory_order_relaxed)) return std::nullopt;
    return search.Collect();
  }

 private:
  static constexpr int kDirections = kLattice.directions();
  // Subtrees of this depth take a few milliseconds at most.
  static constexpr int kUninterruptedSteps = 6;

  struct Cell {
    int32_t advance;  // of the index, for the rest of a walk that arrives without a turn
    int16_t rise;     // of the index, for a walk that ends here
    int8_t side;
    bool free;
  };

  ContinuationSearch(const Model& model, const Prefix& prefix, int reach, const StopFlag& stop)
      : model_(model),
        prefix_(prefix),
        reach_(reach),
        stop_(stop),
        third_reach_(model.quantity(Slot::kThird).Largest(reach)),
        second_stride_(2 * third_reach_ + 1),
        first_stride_(second_stride_ * (model.quantity(Slot::kSecond).Largest(reach) + 1)),
        length_stride_(first_stride_ * (model.quantity(Slot::kFirst).Largest(reach) + 1)),
        counts_(length_stride_ * (reach + 1)) {
    for (int step : prefix.steps) path_.push_back(kLattice.Neighbour(path_.back(), step));
    for (int side = -1; side <= 1; ++side) turning_advances_[side + 1] = AdvanceOf({side, true});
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

  int AdvanceOf(Step step) const {
    const auto [first, second, third] = IncrementsOf(model_, step);
    return length_stride_ + first * first_stride_ + second * second_stride_ + third;
  }

  int HeightAt(const Site& site) const {
    return model_.quantity(Slot::kThird).is_height() ? DistanceOf(model_, site) : 0;
  }

  Cell CellAt(const Site& site) const {
    const int side = SideOf(model_, site);
    return {.advance = AdvanceOf({side, false}),
            .rise = static_cast<int16_t>(HeightAt(site) - HeightAt(path_.back())),
            .side = static_cast<int8_t>(side),
            .free = true};
  }

  static bool MayFollow(int last, int direction) {
    return !kLattice.alternates || (last + direction) % 2 != 0;
  }

  int Advance(const Cell& next, int last, int direction) const {
    const bool turns = kTurnsMatter && last != kNoDirection && last != direction;
    return turns ? turning_advances_[next.side + 1] : next.advance;
  }

  // Most of the time is spent here, so it has no branch that depends on the cells.
  void CountNeighbours(const Cell* end, uint32_t* counts, int last) const {
#pragma GCC unroll 12
    for (int d = 0; d < kDirections; ++d) {
      const Cell& next = end[offsets_[d]];
      if (MayFollow(last, d)) counts[Advance(next, last, d) + next.rise] += next.free;
    }
  }

  void Continue(Cell* end, uint32_t* counts, int last, int steps_left) {
    if (steps_left > kUninterruptedSteps && stop_.load(std::memory_order_relaxed)) return;
    CountNeighbours(end, counts, last);
    if (steps_left == 1) return;
    end->free = false;
    for (int d = 0; d < kDirections; ++d) {
      Cell* next = end + offsets_[d];
      if (!next->free || !MayFollow(last, d)) continue;
      if (steps_left == 2) {
        CountNeighbours(next, counts + Advance(*next, last, d), d);
      } else {
        Continue(next, counts + Advance(*next, last, d), d, steps_left - 1);
      }
    }
    end->free = true;
  }

  Counts CountsOfPrefix() const {
    Counts counts;
    counts[Slot::kThird] = HeightAt(path_.back());
    for (size_t i = 0; i < prefix_.steps.size(); ++i) {
      const bool turns = i > 0 && prefix_.steps[i] != prefix_.steps[i - 1];
      const Counts increments = IncrementsOf(model_, {SideOf(model_, path_[i + 1]), turns});
      for (Slot q : kSlots) counts[q] += increments[q];
    }
    return counts;
  }

  WalkCounts Collect() const {
    const auto [first, second, third] = CountsOfPrefix();
    WalkCounts walks;
    for (int index = 0; index < static_cast<int>(counts_.size()); ++index) {
      if (counts_[index] == 0) continue;
      const WalkClass walk = {static_cast<int>(prefix_.steps.size()) + index / length_stride_,
                              first + index % length_stride_ / first_stride_,
                              second + index % first_stride_ / second_stride_,
                              third + index % second_stride_ - third_reach_};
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
  const int third_reach_;  // the most by which the third slot can change, up or down
  const int second_stride_;
  const int first_stride_;
  const int length_stride_;
  std::vector<uint32_t> counts_;  // a task has far fewer than 2^32 walks
  std::vector<Site> path_ = {Site{}};
  std::array<int, 3> turning_advances_;  // by side
  std::array<int, kDirections> offsets_ = {};
  std::vector<Cell> cells_;
};

}  // namespace

std::vector<Prefix> DistinctPrefixes(const Model& model, int length) {
  return PrefixSearch(model, length).Find();
}

std::optional<WalkCounts> CountContinuations(const Model& model, const Prefix& prefix,
                                             int more_steps, const StopFlag& stop) {
  const auto count = ForLattice(model.lattice(), [&]<const Lattice & kLattice>() {
    return model.DependsOnTurns() ? &ContinuationSearch<kLattice, true>::Count
                                  : &ContinuationSearch<kLattice, false>::Count;
  });
  return count(model, prefix, more_steps, stop);
}

}  // namespace permea
