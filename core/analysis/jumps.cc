#include "core/analysis/jumps.h"

#include <algorithm>
#include <cmath>
#include <optional>

namespace permea {
namespace {

// How far from the transition a phase is read, in widths. A second reading is nearer by a third.
constexpr double kFarthestSide = 6;
constexpr double kNearestSide = 3;
constexpr double kNearer = 2.0 / 3;

// Where one length is read.
struct Sides {
  const Measurement* crossing;
  double distance;  // in the weight
};

// Returns the longest length and its half, each at the same number of its own widths, or nothing if
// the range has no room for that.
std::vector<Sides> SidesOf(const Scan& scan, const Series& crossings, double critical) {
  const Measurement* shorter = Near(crossings, crossings.back().length / 2.0);
  if (shorter == nullptr) return {};
  const double unit = scan.path().Unit(critical);
  const double room = std::min(critical - scan.weights().front(), scan.weights().back() - critical);
  const double widths = std::min(kFarthestSide, room / unit / shorter->width.value());
  if (widths < kNearestSide) return {};
  return {{shorter, widths * unit * shorter->width.value()},
          {&crossings.back(), widths * unit * crossings.back().width.value()}};
}

std::optional<Resampled> JumpAt(const Scan& scan, const Observable& density, int length,
                                const Resampled& critical, double distance) {
  const auto half = std::ranges::lower_bound(scan.lengths(), length / 2);
  if (*half == length) return std::nullopt;
  Curve local = scan.CurveOf(density, length);
  local.Add(1.0 * *half / (length - *half), local - scan.CurveOf(density, *half));
  Resampled jump;
  for (int sign : {-1, 1}) {
    const Resampled side = Resampled::Exactly(critical.value() + sign * distance);
    const std::optional<Interpolant> phase = Interpolant::Near(local, side.value());
    if (!phase.has_value()) return std::nullopt;
    const Resampled value = phase->At(side);
    const Resampled slope = phase->At(side, 1);
    jump = Resampled::From(
        [&](int k) { return jump[k] + sign * (value[k] + slope[k] * (critical[k] - side[k])); });
  }
  return jump;
}

}  // namespace

std::vector<Candidate> CandidateSides(const Scan& scan, const Series& crossings, double critical) {
  std::vector<Candidate> candidates;
  for (const auto& [crossing, distance] : SidesOf(scan, crossings, critical)) {
    for (double part : {-1.0, -kNearer, kNearer, 1.0})
      candidates.push_back({crossing->length, critical + part * distance});
  }
  return candidates;
}

Fitted FitJump(const Scan& scan, const Observable& density, const Series& crossings,
               const Resampled& critical) {
  const std::vector<Sides> sides = SidesOf(scan, crossings, critical.value());
  Series jumps;
  for (const auto& [crossing, distance] : sides) {
    const std::optional<Resampled> jump =
        JumpAt(scan, density, crossing->length, critical, distance);
    if (jump.has_value()) jumps.push_back({crossing->length, crossing->width, *jump});
  }
  Fitted fitted = {{.reason = "the jump is read three widths or more to each side, where the range "
                              "has no reliable answers; widen it, or use longer walks",
                    .points = PointsOf(jumps)}};
  if (jumps.size() < 2) return fitted;
  const Resampled& jump = jumps.back().value;
  const std::optional<Resampled> nearer =
      JumpAt(scan, density, jumps.back().length, critical, kNearer * sides.back().distance);
  if (!nearer.has_value()) return fitted;
  // A phase's density may converge as slowly as n^(-1/2), which leaves 2.4 times the last change.
  // That change can vanish by chance, but the tangents still miss by the order of the width.
  fitted.Set(jump, std::hypot(2.4 * (jump - jumps.front().value).value(), (jump - *nearer).value(),
                              jump.value() * jumps.back().width.value()));
  fitted.finding.shortest_fitted = jumps.front().length;
  return fitted;
}

}  // namespace permea
