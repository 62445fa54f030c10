#include "core/directed/boundaries.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

// Along any one weight each phase is an interval, and each boundary is monotonic in the plane. So
// bisection on the phase finds every crossing of a line, and sorting puts the crossings in order.

namespace permea {
namespace {

constexpr int kSweepIntervals = 128;
// Positions that are closer than this count as the same.
constexpr double kResolution = 1e-7;

using PhasePair = std::pair<Phase, Phase>;
using Position = std::array<double, 2>;  // fractions of the two ranges
using LineCrossings = std::map<PhasePair, Position>;

class PhasePlane {
 public:
  PhasePlane(const DirectedAxis& x, const DirectedAxis& y, const DirectedWeights& held)
      : axes_{x, y}, held_(held) {}

  double WeightAt(int axis, double fraction) const {
    const DirectedAxis& range = axes_[axis];
    if (!range.logarithmic) return std::lerp(range.low, range.high, fraction);
    return fraction == 1 ? range.high : range.low * std::pow(range.high / range.low, fraction);
  }

  // Crosses the plane with lines on which `axis` is constant.
  void Sweep(int axis, std::map<PhasePair, std::vector<Position>>& found) const {
    LineCrossings before;
    for (int line = 0; line <= kSweepIntervals; ++line) {
      const double at = 1.0 * line / kSweepIntervals;
      const LineCrossings here = Cross(axis, at);
      const double at_before = at - 1.0 / kSweepIntervals;
      for (const auto& [pair, position] : here) {
        found[pair].push_back(position);
        if (line > 0 && !before.contains(pair)) {
          found[pair].push_back(EndOf(pair, axis, position, at_before));
        }
      }
      for (const auto& [pair, position] : before) {
        if (!here.contains(pair)) found[pair].push_back(EndOf(pair, axis, position, at));
      }
      before = here;
    }
  }

 private:
  static constexpr int kHalvings = 56;

  Phase PhaseAt(const Position& position) const {
    DirectedWeights weights = held_;
    for (int axis : {0, 1}) weights[axes_[axis].weight] = WeightAt(axis, position[axis]);
    return DirectedPhasesAt(weights).phase;
  }

  LineCrossings Cross(int axis, double at) const {
    Position low = {0, 0};
    Position high = {1, 1};
    low[axis] = high[axis] = at;
    LineCrossings crossings;
    Bisect(low, PhaseAt(low), high, PhaseAt(high), kHalvings, crossings);
    return crossings;
  }

  void Bisect(const Position& low, Phase low_phase, const Position& high, Phase high_phase,
              int halvings, LineCrossings& crossings) const {
    if (low_phase == high_phase) return;
    if (halvings == 0) {
      crossings[std::minmax(low_phase, high_phase)] = low;
      return;
    }
    const Position middle = {(low[0] + high[0]) / 2, (low[1] + high[1]) / 2};
    const Phase middle_phase = PhaseAt(middle);
    Bisect(low, low_phase, middle, middle_phase, halvings - 1, crossings);
    Bisect(middle, middle_phase, high, high_phase, halvings - 1, crossings);
  }

  // Returns the last point of a boundary that passes through `on` and misses the line at `beyond`.
  Position EndOf(const PhasePair& pair, int axis, Position on, double beyond) const {
    for (int halving = 0; halving < kHalvings; ++halving) {
      const double middle = (on[axis] + beyond) / 2;
      const LineCrossings crossings = Cross(axis, middle);
      if (const auto found = crossings.find(pair); found != crossings.end()) {
        on = found->second;
      } else {
        beyond = middle;
      }
    }
    return on;
  }

  std::array<DirectedAxis, 2> axes_;
  DirectedWeights held_;
};

// Sorts positions along a monotonic line, and drops repeats.
std::vector<Position> AlongTheLine(std::vector<Position> positions) {
  const auto sum = [](const Position& p) { return p[0] + p[1]; };
  const auto difference = [](const Position& p) { return p[0] - p[1]; };
  const auto extent = [&](const auto& key) {
    std::sort(positions.begin(), positions.end(),
              [&](const Position& p, const Position& q) { return key(p) < key(q); });
    return key(positions.back()) - key(positions.front());
  };
  const double rising = extent(sum);
  // On a line parallel to an axis the two extents are equal but for rounding.
  if (rising > extent(difference) - kResolution) extent(sum);
  const auto same = [](const Position& p, const Position& q) {
    return std::hypot(p[0] - q[0], p[1] - q[1]) < kResolution;
  };
  positions.erase(std::unique(positions.begin(), positions.end(), same), positions.end());
  return positions;
}

// Leaving a delocalised phase is continuous, unless the walk must change sides to do it.
bool IsFirstOrder(const PhasePair& pair) {
  if (pair.second == Phase::kLocalised) return false;
  return pair != PhasePair(Phase::kDelocalisedAbove, Phase::kBallistic);
}

absl::Status CheckAxis(const DirectedAxis& axis) {
  for (double end : {axis.low, axis.high}) {
    PERMEA_RETURN_IF_ERROR(CheckDirectedWeight(axis.weight, end));
  }
  if (axis.low >= axis.high) {
    return absl::InvalidArgumentError(absl::StrCat("the range of ", DirectedWeightName(axis.weight),
                                                   " is empty; give a low end below the high end"));
  }
  if (axis.logarithmic && axis.low == 0) {
    return absl::InvalidArgumentError(
        "a logarithmic axis cannot start at 0; start above 0, or use a linear axis");
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::vector<PhaseBoundary>> DirectedBoundaries(const DirectedAxis& x,
                                                              const DirectedAxis& y,
                                                              const DirectedWeights& held) {
  for (const DirectedAxis& axis : {x, y}) {
    PERMEA_RETURN_IF_ERROR(CheckAxis(axis));
  }
  if (x.weight == y.weight) {
    return absl::InvalidArgumentError(absl::StrCat("both axes are ", DirectedWeightName(x.weight),
                                                   "; name two different weights"));
  }
  const PhasePlane plane(x, y, held);
  std::map<PhasePair, std::vector<Position>> found;
  for (int axis : {0, 1}) plane.Sweep(axis, found);

  std::vector<PhaseBoundary> boundaries;
  for (const auto& [pair, positions] : found) {
    PhaseBoundary boundary = {pair.first, pair.second, IsFirstOrder(pair)};
    for (const Position& position : AlongTheLine(positions)) {
      boundary.points.push_back({plane.WeightAt(0, position[0]), plane.WeightAt(1, position[1])});
    }
    if (boundary.points.size() >= 2) boundaries.push_back(std::move(boundary));
  }
  return boundaries;
}

}  // namespace permea
