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
// The force acts as the weight y does. The temperature moves several weights at once, so that a
// phase can come back. Its axis is cut into strips, which are narrow enough to be treated alike.

namespace permea {
namespace {

constexpr int kSweepIntervals = 128;
constexpr int kTemperatureStrips = 64;
// Positions that are closer than this count as the same.
constexpr double kResolution = 1e-7;

using PhasePair = std::pair<Phase, Phase>;
using Position = std::array<double, 2>;  // fractions of the two ranges
using LineCrossings = std::map<PhasePair, Position>;

// The part of the plane between two fractions of the range along which the lines of a sweep run.
struct Strip {
  int axis;  // the one that is constant on each line
  double from;
  double to;
};

bool IsTemperature(const DirectedAxis& axis) {
  return axis.variable == decltype(axis.variable)(ThermalVariable::kTemperature);
}

class PhasePlane {
 public:
  PhasePlane(const DirectedAxis& x, const DirectedAxis& y, const DirectedWeights& held,
             const Thermal& thermal)
      : axes_{x, y}, held_(held), thermal_(thermal) {}

  double WeightAt(int axis, double fraction) const {
    const DirectedAxis& range = axes_[axis];
    if (!range.logarithmic) return std::lerp(range.low, range.high, fraction);
    return fraction == 1 ? range.high : range.low * std::pow(range.high / range.low, fraction);
  }

  std::map<PhasePair, std::vector<Position>> AllCrossings() const {
    std::map<PhasePair, std::vector<Position>> found;
    for (int axis : {0, 1}) {
      const int strips = IsTemperature(axes_[1 - axis]) ? kTemperatureStrips : 1;
      for (int i = 0; i < strips; ++i) Sweep({axis, 1.0 * i / strips, (i + 1.0) / strips}, found);
    }
    return found;
  }

 private:
  static constexpr int kHalvings = 56;

  void Sweep(const Strip& strip, std::map<PhasePair, std::vector<Position>>& found) const {
    LineCrossings before;
    for (int line = 0; line <= kSweepIntervals; ++line) {
      const double at = 1.0 * line / kSweepIntervals;
      const LineCrossings here = Cross(strip, at);
      const double at_before = at - 1.0 / kSweepIntervals;
      for (const auto& [pair, position] : here) {
        found[pair].push_back(position);
        if (line > 0 && !before.contains(pair)) {
          found[pair].push_back(EndOf(pair, strip, position, at_before));
        }
      }
      for (const auto& [pair, position] : before) {
        if (!here.contains(pair)) found[pair].push_back(EndOf(pair, strip, position, at));
      }
      before = here;
    }
  }

  Phase PhaseAt(const Position& position) const {
    DirectedWeights weights = held_;
    Thermal thermal = thermal_;
    for (int axis : {0, 1}) {
      const double value = WeightAt(axis, position[axis]);
      if (const auto* weight = std::get_if<DirectedWeight>(&axes_[axis].variable)) {
        weights[*weight] = value;
      } else if (IsTemperature(axes_[axis])) {
        thermal.temperature = value;
      } else {
        thermal.set_force(value);
      }
    }
    return DirectedPhasesAt(
               {thermal.WeightsFrom(weights.weights), thermal.AboveFrom(weights.above)})
        .phase;
  }

  LineCrossings Cross(const Strip& strip, double at) const {
    Position low = {strip.from, strip.from};
    Position high = {strip.to, strip.to};
    low[strip.axis] = high[strip.axis] = at;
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
  Position EndOf(const PhasePair& pair, const Strip& strip, Position on, double beyond) const {
    for (int halving = 0; halving < kHalvings; ++halving) {
      const double middle = (on[strip.axis] + beyond) / 2;
      const LineCrossings crossings = Cross(strip, middle);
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
  Thermal thermal_;
};

double Distance(const Position& p, const Position& q) {
  return std::hypot(p[0] - q[0], p[1] - q[1]);
}

// Sorts positions along a monotonic line.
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
  return positions;
}

// Sorts positions by the temperature, which is on `axis`, and cuts them where they leave a gap. At
// one temperature a boundary has a single point, or else it runs along the other axis.
std::vector<std::vector<Position>> LinesByTemperature(std::vector<Position> positions, int axis) {
  constexpr double kGap = 1.5 / kSweepIntervals;
  std::ranges::sort(positions, {}, [&](const Position& p) { return p[axis]; });
  for (auto first = positions.begin(); first != positions.end();) {
    const double warmer = (*first)[axis] + kResolution;
    const auto last =
        std::find_if(first, positions.end(), [&](const Position& p) { return p[axis] > warmer; });
    std::ranges::sort(first, last, {}, [&](const Position& p) { return p[1 - axis]; });
    first = last;
  }
  std::vector<std::vector<Position>> lines;
  for (size_t i = 0; i < positions.size(); ++i) {
    if (i == 0 || Distance(positions[i - 1], positions[i]) > kGap) lines.emplace_back();
    lines.back().push_back(positions[i]);
  }
  return lines;
}

// Leaving a delocalised phase is continuous, unless the walk must change sides to do it.
bool IsFirstOrder(const PhasePair& pair) {
  if (pair.second == Phase::kLocalised) return false;
  return pair != PhasePair(Phase::kDelocalisedAbove, Phase::kBallistic);
}

absl::string_view NameOf(const DirectedAxis& axis) {
  const auto* weight = std::get_if<DirectedWeight>(&axis.variable);
  if (weight != nullptr) return DirectedWeightName(*weight);
  return IsTemperature(axis) ? kTemperatureName : kForceName;
}

absl::Status CheckAxis(const DirectedAxis& axis) {
  if (const auto* weight = std::get_if<DirectedWeight>(&axis.variable)) {
    PERMEA_RETURN_IF_ERROR(CheckDirectedWeight(*weight, axis.low));
    PERMEA_RETURN_IF_ERROR(CheckDirectedWeight(*weight, axis.high));
  }
  if (axis.low >= axis.high) {
    return absl::InvalidArgumentError(absl::StrCat("the range of ", NameOf(axis),
                                                   " is empty; give a low end below the high end"));
  }
  if (axis.logarithmic && axis.low <= 0) {
    return absl::InvalidArgumentError(
        "a logarithmic axis cannot start at 0 or below; start above 0, or use a linear axis");
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::vector<PhaseBoundary>> DirectedBoundaries(const DirectedAxis& x,
                                                              const DirectedAxis& y,
                                                              const DirectedWeights& held,
                                                              const Thermal& thermal) {
  for (const DirectedAxis& axis : {x, y}) {
    PERMEA_RETURN_IF_ERROR(CheckAxis(axis));
  }
  if (x.variable == y.variable) {
    return absl::InvalidArgumentError(
        absl::StrCat("both axes are ", NameOf(x), "; name two different weights"));
  }
  const PhasePlane plane(x, y, held, thermal);
  const auto same = [](const Position& p, const Position& q) {
    return Distance(p, q) < kResolution;
  };
  std::vector<PhaseBoundary> boundaries;
  for (const auto& [pair, positions] : plane.AllCrossings()) {
    for (std::vector<Position>& line : IsTemperature(x) || IsTemperature(y)
                                           ? LinesByTemperature(positions, IsTemperature(x) ? 0 : 1)
                                           : std::vector(1, AlongTheLine(positions))) {
      line.erase(std::unique(line.begin(), line.end(), same), line.end());
      PhaseBoundary boundary = {pair.first, pair.second, IsFirstOrder(pair)};
      for (const Position& position : line) {
        boundary.points.push_back({plane.WeightAt(0, position[0]), plane.WeightAt(1, position[1])});
      }
      if (boundary.points.size() >= 2) boundaries.push_back(std::move(boundary));
    }
  }
  return boundaries;
}

}  // namespace permea
