#include "core/directed/limit.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <optional>

#include "absl/strings/str_cat.h"
#include "core/thermo/phase_label.h"

namespace permea {
namespace {

// Weights this close to a boundary are on it: a few roundings of a double.
constexpr long double kOnBoundary = 1e-15;

// The excursions on one side of the interface, whose vertices have weight c, at the pole.
struct Side {
  long double share;  // of all excursions: w (1 - root) / 2c
  long double gap;    // 1 - root, where root = sqrt(1 - 4 c^2 z^2)

  long double root() const { return 1 - gap; }
  long double mean_length() const { return 1 + 1 / root(); }
  long double length_variance() const { return gap * (2 - gap) / (root() * root() * root()); }
};

// The zero of the denominator of B, where the shares of the two sides sum to 1. Squaring the roots
// to solve for it also finds zeros on other sheets, where a root is negative; those are no poles.
struct Pole {
  Side above;
  Side below;
  long double z;

  long double smaller_root() const { return std::min(above.root(), below.root()); }
};

// Returns the pole if there is one, even where it merges with a branch point.
std::optional<Pole> LocalisationPole(long double a, long double b, long double w) {
  if (w < std::max(a, b) || (w == std::max(a, b) && a != b)) return std::nullopt;
  const long double for_above = a == b ? 1 : a * (w - b);
  const long double for_below = a == b ? 1 : b * (w - a);
  const long double above = for_above / (for_above + for_below);
  const long double below = for_below / (for_above + for_below);
  const Pole pole = {.above = {above, 2 * a * above / w},
                     .below = {below, 2 * b * below / w},
                     .z = std::sqrt(above * (w - a * above) / a) / w};
  if (pole.smaller_root() < -kOnBoundary) return std::nullopt;
  return pole;
}

// The walk is a long sequence of independent excursions. By the renewal-reward theorem a density is
// <q> / <L> over one of them, of length L, and a covariance is <(p - p' L)(q - q' L)> / <L>, where
// p' and q' are the densities.
void AddLocalisedMoments(const Pole& pole, Moments& moments) {
  const Side& above = pole.above;
  const Side& below = pole.below;
  const long double length = above.share * above.mean_length() + below.share * below.mean_length();
  const long double density_v = below.share / below.root() / length;
  const long double density_not_v = (above.share * above.mean_length() + below.share) / length;
  const long double density_m = 1 / length;
  moments.mean = {static_cast<double>(density_v), static_cast<double>(density_m), 0};

  // The excess q - q' L, written as offset + slope L. Every excursion has m = 1; one below has
  // v = L - 1.
  struct Excess {
    long double offset;
    long double slope;
  };
  const PerSlot<Excess> excess_above = {{0, -density_v}, {1, -density_m}};
  const PerSlot<Excess> excess_below = {{-1, density_not_v}, {1, -density_m}};
  const auto product = [](const Side& side, const Excess& p, const Excess& q) {
    return side.share *
           ((p.offset + p.slope * side.mean_length()) * (q.offset + q.slope * side.mean_length()) +
            p.slope * q.slope * side.length_variance());
  };
  for (Slot p : {Slot::kBelow, Slot::kInterface}) {
    for (Slot q : {Slot::kBelow, Slot::kInterface}) {
      moments.covariance[p][q] =
          static_cast<double>((product(above, excess_above[p], excess_above[q]) +
                               product(below, excess_below[p], excess_below[q])) /
                              length);
    }
  }
}

// Returns the phases at y < 1.
DirectedPhases UnpulledPhases(double a, double b, double w) {
  const std::optional<Pole> pole = LocalisationPole(a, b, w);
  if (pole.has_value() && pole->smaller_root() > kOnBoundary) {
    return {.phase = Phase::kLocalised, .singularity = static_cast<double>(pole->z)};
  }
  DirectedPhases phases = {.phase = a >= b ? Phase::kDelocalisedAbove : Phase::kDelocalisedBelow,
                           .singularity = 0.5 / std::max(a, b)};
  if (a == b) phases.touching.push_back(Phase::kDelocalisedBelow);
  if (pole.has_value()) phases.touching.push_back(Phase::kLocalised);
  return phases;
}

}  // namespace

absl::string_view PhaseName(Phase phase) {
  constexpr std::array kNames = {kDelocalisedAboveName, kDelocalisedBelowName, kLocalisedName,
                                 kBallisticName};
  return kNames[static_cast<int>(phase)];
}

DirectedPhases DirectedPhasesAt(const DirectedWeights& weights) {
  const auto& [b, w, y] = weights.weights;
  DirectedPhases unpulled = UnpulledPhases(weights.above, b, w);
  const bool free_above = unpulled.phase == Phase::kDelocalisedAbove;
  if (y == 1 && free_above) unpulled.touching.push_back(Phase::kBallistic);
  if (y <= 1) return unpulled;

  // The tail's pole always lies inside the branch point of the side above.
  DirectedPhases pulled = {.phase = Phase::kBallistic,
                           .singularity = y / (weights.above * (y * y + 1))};
  const double ratio = pulled.singularity / unpulled.singularity;
  if (free_above || ratio < 1 - kOnBoundary) return pulled;
  if (ratio > 1 + kOnBoundary) return unpulled;
  pulled.touching = unpulled.touching;
  pulled.touching.insert(pulled.touching.begin(), unpulled.phase);
  return pulled;
}

DirectedLimit DirectedLimitAt(const DirectedWeights& weights) {
  const auto& [b, w, y] = weights.weights;
  DirectedLimit limit = {.phases = DirectedPhasesAt(weights)};
  const DirectedPhases& phases = limit.phases;
  bool limits_exist = phases.touching.empty();
  Moments moments = {.log_z = -std::log(phases.singularity)};
  switch (phases.phase) {
    case Phase::kDelocalisedAbove:
      // With no force at all, h / sqrt(n) has a Rayleigh distribution.
      if (y == 1) moments.covariance.height.height = 2 - std::numbers::pi / 2;
      limits_exist |= phases.touching == std::vector{Phase::kBallistic};
      break;
    case Phase::kDelocalisedBelow:
      moments.mean.below = 1;
      break;
    case Phase::kLocalised:
      AddLocalisedMoments(*LocalisationPole(weights.above, b, w), moments);
      break;
    case Phase::kBallistic:
      moments.mean.height = (y - 1) * (y + 1) / (y * y + 1);
      moments.covariance.height.height = std::pow(2 * y / (y * y + 1), 2);
      break;
  }
  limit.fields = FieldsOf(moments, 1, weights.weights);
  if (!limits_exist) {
    limit.caveat = absl::StrCat(
        "on the boundary of the ", PhaseName(phases.phase), " and ", PhaseName(phases.touching[0]),
        " phases only the free energy is sure to have a limit, and the other fields are those just "
        "inside the first; ask at a finite length, or off the boundary");
  }
  return limit;
}

}  // namespace permea
