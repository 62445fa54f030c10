#include "core/analysis/crossings.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace permea {
namespace {

// Shorter self-avoiding walks hardly feel their self-avoidance. Their crossings lie on a plateau,
// which a fit would take for convergence.
constexpr int kShortestCrossedWalk = 8;

int PartnerOf(const Scan& scan, int length) {
  return length / (scan.lengths().back() >= 256 ? 4 : 2);
}

// A stretch over which one curve lies above the other, from its first to its last clear node.
struct Lobe {
  int first;
  int last;
  double extreme;  // of the gap, with its sign
};

std::vector<Lobe> LobesOf(const Curve& gap) {
  std::vector<Lobe> lobes;
  for (int node = 0; node < gap.size(); ++node) {
    if (!gap.reliable[node] || !gap.values[node].significant(1)) continue;
    const double value = gap.values[node].value();
    if (lobes.empty() || lobes.back().extreme * value < 0) lobes.push_back({node, node, value});
    lobes.back().last = node;
    if (std::abs(value) > std::abs(lobes.back().extreme)) lobes.back().extreme = value;
  }
  return lobes;
}

struct Crossing {
  double weight;
  bool rising;
  double clarity;
};

std::vector<Crossing> CrossingsOf(const Scan& scan, const OrderParameter& q, int length) {
  const Curve shorter = LocalExponent(scan, q, PartnerOf(scan, length));
  const Curve gap = LocalExponent(scan, q, length) - shorter;
  const Curve density = scan.LogOf(q.field, length);
  const std::vector<Lobe> lobes = LobesOf(gap);
  std::vector<Crossing> crossings;
  for (size_t i = 0; i + 1 < lobes.size(); ++i) {
    const Lobe& left = lobes[i];
    const Lobe& right = lobes[i + 1];
    int node = left.last;
    while (gap.reliable[node + 1] && gap.values[node + 1].value() * left.extreme > 0) ++node;
    if (!gap.reliable[node + 1]) continue;

    // Curves also cross inside a phase, where a correction changes sign, and beside a first-order
    // transition, where they overshoot. Such a crossing is skipped: at a true one, the gap between
    // the curves changes in the same direction as both the shorter walks' exponent and the density.
    const auto change = [&](const Curve& curve) {
      return curve.values[node + 1].value() - curve.values[node].value();
    };
    if (change(shorter) * change(gap) <= 0 || change(density) * change(gap) <= 0) continue;
    crossings.push_back({.weight = std::lerp(gap.weights[node], gap.weights[node + 1],
                                             -gap.values[node].value() / change(gap)),
                         .rising = right.extreme > 0,
                         .clarity = std::min(std::abs(left.extreme), std::abs(right.extreme))});
  }
  return crossings;
}

// Returns the largest change, over two octaves, of the local exponent of any quantity but q whose
// weight is held at a value other than 0 and 1.
double DriftOfOtherExponents(const Scan& scan, const OrderParameter& q, const Resampled& weight,
                             int length) {
  const std::vector<int> halvable = HalvableLengths(scan);
  const int shorter = *std::ranges::lower_bound(halvable, length / 4);
  double drift = 0;
  for (Slot slot : scan.path().OtherWeights(weight.value())) {
    const OrderParameter other = OrderParameter::Density(scan.model(), slot);
    if (other.field == q.field) continue;
    const std::optional<Resampled> change = Interpolate(
        LocalExponent(scan, other, length) - LocalExponent(scan, other, shorter), weight);
    if (change.has_value()) drift = std::max(drift, std::abs(change->value()));
  }
  return drift;
}

}  // namespace

std::vector<int> HalvableLengths(const Scan& scan) {
  const std::vector<int>& lengths = scan.lengths();
  std::vector<int> halvable;
  for (int length : lengths) {
    if (length % 2 == 0 && std::binary_search(lengths.begin(), lengths.end(), length / 2)) {
      halvable.push_back(length);
    }
  }
  return halvable;
}

Curve LocalExponent(const Scan& scan, const OrderParameter& q, int length) {
  Curve curve = scan.LogOf(q.field, length) - scan.LogOf(q.field, length / 2);
  for (Resampled& value : curve.values) {
    value = Resampled::From([&](int k) { return q.Exponent(value[k] / std::numbers::ln2); });
  }
  return curve;
}

std::vector<int> PairedLengths(const Scan& scan) {
  const std::vector<int> halvable = HalvableLengths(scan);
  std::vector<int> paired;
  for (int length : halvable) {
    const int partner = PartnerOf(scan, length);
    if (length % 4 == 0 && partner >= 2 * kShortestCrossedWalk &&
        std::ranges::binary_search(halvable, partner)) {
      paired.push_back(length);
    }
  }
  return paired;
}

std::vector<Candidate> CandidateCrossings(const Scan& scan, const OrderParameter& q) {
  const std::vector<int> lengths = PairedLengths(scan);
  std::vector<Candidate> candidates;
  std::optional<Crossing> followed;
  for (auto length = lengths.rbegin(); length != lengths.rend(); ++length) {
    const auto merit = [&](const Crossing& crossing) {
      return followed ? -std::abs(crossing.weight - followed->weight) : crossing.clarity;
    };
    std::optional<Crossing> best;
    for (const Crossing& crossing : CrossingsOf(scan, q, *length)) {
      if (followed.has_value() && crossing.rising != followed->rising) continue;
      if (!best.has_value() || merit(crossing) > merit(*best)) best = crossing;
    }
    if (!best.has_value()) continue;
    candidates.push_back({*length, best->weight});
    followed = best;
  }
  return candidates;
}

Crossings MeasureCrossings(const Scan& scan, const OrderParameter& q) {
  Series weights;
  Series exponents;
  for (const auto& [length, guess] : CandidateCrossings(scan, q)) {
    const Curve longer = LocalExponent(scan, q, length);
    const std::optional<Interpolant> gap =
        Interpolant::Near(longer - LocalExponent(scan, q, PartnerOf(scan, length)), guess);
    const std::optional<Resampled> weight = gap ? gap->Zero(guess, 0) : std::nullopt;
    if (!weight.has_value()) continue;
    const std::optional<Resampled> width = scan.WidthAt(length, *weight);
    const std::optional<Resampled> exponent = Interpolate(longer, *weight);
    if (!width.has_value() || !exponent.has_value()) continue;
    weights.insert(weights.begin(), {length, *width, *weight});
    exponents.insert(exponents.begin(), {length, *width, *exponent});
  }
  return {weights, exponents};
}

CriticalFits FitCrossings(const Scan& scan, const OrderParameter& q, const Crossings& crossings) {
  // A correction to <q> of relative size s moves phi^(n) by about s, and its slope is about 1 / s.
  CriticalFits fits = {ExtrapolateToZeroWidth(crossings.weights, 2),
                       ExtrapolateToZeroWidth(crossings.exponents, 1)};
  std::optional<FitEstimate>& weight = fits.weight.finding.estimate;
  if (!weight.has_value() || !scan.path().HasOtherWeights(weight->value)) return fits;

  // Beside a point where phases meet, the crossings rest for many octaves at a wrong weight, and
  // with a wrong exponent. Only exponents that have all settled rule that out.
  constexpr double kMostWidths = 0.15;
  const Measurement& last = crossings.weights.back();
  const double drift = DriftOfOtherExponents(scan, q, fits.weight.result, last.length);
  std::optional<FitEstimate>& exponent = fits.exponent.finding.estimate;
  const double widths =
      std::min(kMostWidths, std::max(exponent ? 4 * exponent->total_error() : 1, drift));
  weight->systematic_error = std::hypot(
      weight->systematic_error, widths * last.width.value() * scan.path().Unit(weight->value));
  if (exponent)
    exponent->systematic_error =
        std::hypot(exponent->systematic_error, std::min(kMostWidths, drift) / 2);
  return fits;
}

}  // namespace permea
