#include "core/exact/backtracking.h"

#include <algorithm>
#include <array>
#include <cstdlib>

namespace permea {
namespace {

using Site = std::array<int, kLargestDimension>;

Site Neighbour(Site site, int step) {
  site[step / 2] += step % 2 == 0 ? 1 : -1;
  return site;
}

// The site's signed distance x from an interface that has sides; otherwise 0.
int DistanceOf(const Geometry& geometry, const Site& site) {
  return geometry.has_sides() ? site[geometry.dimension - 1] : 0;
}

bool InInterface(const Geometry& geometry, const Site& site) {
  return std::all_of(site.begin() + geometry.interface_dimension, site.end(),
                     [](int coordinate) { return coordinate == 0; });
}

// Of each set of images it finds the one that takes up the axes along the interface in order, and
// those across it too, each with a forward step.
class PrefixSearch {
 public:
  PrefixSearch(const Geometry& geometry, size_t length) : geometry_(geometry), length_(length) {}

  std::vector<Prefix> Find() && {
    Extend(Prefix(), 0, geometry_.interface_dimension);
    return std::move(found_);
  }

 private:
  void Extend(const Prefix& prefix, int next_along, int next_across) {
    if (prefix.steps.size() == length_) {
      found_.push_back(prefix);
      return;
    }
    for (int step = 0; step < 2 * geometry_.dimension; ++step) {
      const int axis = step / 2;
      const bool along = axis < geometry_.interface_dimension;
      const int next_axis = along ? next_along : next_across;
      const Site site = Neighbour(path_.back(), step);
      if (step > 2 * next_axis || std::count(path_.begin(), path_.end(), site) > 0) continue;

      Prefix longer = prefix;
      longer.steps.push_back(step);
      const bool new_axis = axis == next_axis;
      if (new_axis && !along && geometry_.has_sides()) {
        longer.mirrored = true;
      } else if (new_axis) {
        longer.images *= 2 * ((along ? geometry_.interface_dimension : geometry_.dimension) - axis);
      }
      path_.push_back(site);
      Extend(longer, next_along + (new_axis && along), next_across + (new_axis && !along));
      path_.pop_back();
    }
  }

  Geometry geometry_;
  size_t length_;
  std::vector<Site> path_ = {Site{}};
  std::vector<Prefix> found_;
};

// Works in a box about the prefix's end, and counts by what the further steps add to n, v, m and x.
// Those four are the digits of one index into `counts_`, so that a step is one addition.
template <int kDimension>
class ContinuationSearch {
 public:
  ContinuationSearch(const Geometry& geometry, const Prefix& prefix, int reach,
                     const StopFlag& stop)
      : geometry_(geometry),
        prefix_(prefix),
        reach_(reach),
        stop_(stop),
        interface_stride_(2 * reach + 1),
        below_stride_(interface_stride_ * (reach + 1)),
        length_stride_(below_stride_ * (reach + 1)),
        counts_(length_stride_ * (reach + 1)) {
    for (int step : prefix.steps) path_.push_back(Neighbour(path_.back(), step));
    int volume = 1;
    for (int axis = 0; axis < kDimension; ++axis) {
      offsets_[2 * axis] = volume;
      offsets_[2 * axis + 1] = -volume;
      volume *= 2 * reach + 1;
    }
    cells_.resize(volume);
    for (int cell = 0; cell < volume; ++cell) cells_[cell] = CellAt(SiteOf(cell));
    for (const Site& site : path_) {
      if (const std::optional<int> cell = CellOf(site)) cells_[*cell].free = 0;
    }
  }

  std::optional<WalkCounts> Count() && {
    Continue(&cells_[cells_.size() / 2], counts_.data() + reach_, reach_);
    if (stop_.load(std::memory_order_relaxed)) return std::nullopt;
    return Collect();
  }

 private:
  // Subtrees of this depth take less than a millisecond.
  static constexpr int kUninterruptedSteps = 6;

  struct Cell {
    int32_t advance;  // of the index, for the rest of the walk
    int16_t rise;     // of the index, for a walk that ends here
    int16_t free;
  };

  Site SiteOf(int cell) const {
    Site site = path_.back();
    for (int axis = 0; axis < kDimension; ++axis) {
      site[axis] += cell % (2 * reach_ + 1) - reach_;
      cell /= 2 * reach_ + 1;
    }
    return site;
  }

  std::optional<int> CellOf(const Site& site) const {
    int cell = 0;
    for (int axis = 0; axis < kDimension; ++axis) {
      const int shift = site[axis] - path_.back()[axis];
      if (std::abs(shift) > reach_) return std::nullopt;
      cell += (shift + reach_) * offsets_[2 * axis];
    }
    return cell;
  }

  Cell CellAt(const Site& site) const {
    const int distance = DistanceOf(geometry_, site);
    return {.advance = length_stride_ + (distance < 0 ? below_stride_ : 0) +
                       (InInterface(geometry_, site) ? interface_stride_ : 0),
            .rise = static_cast<int16_t>(distance - DistanceOf(geometry_, path_.back())),
            .free = 1};
  }

  // Free of branches, since most of the time is spent here and they could not be predicted.
  void CountNeighbours(const Cell* end, uint32_t* counts) const {
#pragma GCC unroll 8
    for (int offset : offsets_) {
      const Cell& next = end[offset];
      counts[next.advance + next.rise] += next.free;
    }
  }

  void Continue(Cell* end, uint32_t* counts, int steps_left) {
    if (steps_left > kUninterruptedSteps && stop_.load(std::memory_order_relaxed)) return;
    CountNeighbours(end, counts);
    if (steps_left == 1) return;
    end->free = 0;
    for (int offset : offsets_) {
      Cell* next = end + offset;
      if (next->free == 0) continue;
      if (steps_left == 2) {
        CountNeighbours(next, counts + next->advance);
      } else {
        Continue(next, counts + next->advance, steps_left - 1);
      }
    }
    end->free = 1;
  }

  WalkCounts Collect() const {
    WalkClass start = {.distance = DistanceOf(geometry_, path_.back())};
    for (size_t i = 1; i < path_.size(); ++i) {
      ++start.length;
      start.below += DistanceOf(geometry_, path_[i]) < 0;
      start.interface += InInterface(geometry_, path_[i]);
    }
    WalkCounts walks;
    for (int index = 0; index < static_cast<int>(counts_.size()); ++index) {
      if (counts_[index] == 0) continue;
      const WalkClass walk = {start.length + index / length_stride_,
                              start.below + index % length_stride_ / below_stride_,
                              start.interface + index % below_stride_ / interface_stride_,
                              start.distance + index % interface_stride_ - reach_};
      const uint64_t number = uint64_t{counts_[index]} * prefix_.images;
      walks[walk] += number;
      if (prefix_.mirrored) {
        const int above = walk.length - walk.below - walk.interface;
        walks[{walk.length, above, walk.interface, -walk.distance}] += number;
      }
    }
    return walks;
  }

  const Geometry geometry_;
  const Prefix& prefix_;
  const int reach_;
  const StopFlag& stop_;
  const int interface_stride_;
  const int below_stride_;
  const int length_stride_;
  std::vector<uint32_t> counts_;  // a task has far fewer than 2^32 walks
  std::vector<Site> path_ = {Site{}};
  std::array<int, 2 * kDimension> offsets_;
  std::vector<Cell> cells_;
};

}  // namespace

std::vector<Prefix> DistinctPrefixes(const Geometry& geometry, int length) {
  return PrefixSearch(geometry, length).Find();
}

std::optional<WalkCounts> CountContinuations(const Geometry& geometry, const Prefix& prefix,
                                             int more_steps, const StopFlag& stop) {
  switch (geometry.dimension) {
    case 2:
      return ContinuationSearch<2>(geometry, prefix, more_steps, stop).Count();
    case 3:
      return ContinuationSearch<3>(geometry, prefix, more_steps, stop).Count();
    default:
      return ContinuationSearch<4>(geometry, prefix, more_steps, stop).Count();
  }
}

}  // namespace permea
