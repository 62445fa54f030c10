#include "core/analysis/peaks.h"

#include <algorithm>
#include <cmath>

namespace permea {
namespace {

// Returns whether the curve falls clearly, in that direction, before it rises above the node.
bool FallsAway(const Curve& curve, int peak, int direction) {
  const Resampled& top = curve.values[peak];
  for (int node = peak + direction; node >= 0 && node < curve.size() && curve.reliable[node];
       node += direction) {
    const Resampled fall = top - curve.values[node];
    if (fall.value() < 0) return false;
    if (fall.significant(top.value())) return true;
  }
  return false;
}

struct Peak {
  Measurement position;
  Measurement log_height;
  double sharpness;  // -f'' / f
};

std::optional<Peak> LocatePeak(const Scan& scan, const Observable& field,
                               const Candidate& candidate) {
  const std::optional<Interpolant> curve =
      Interpolant::Near(scan.CurveOf(field, candidate.length), candidate.weight);
  const std::optional<Resampled> weight = curve ? curve->Zero(candidate.weight, 1) : std::nullopt;
  const std::optional<Resampled> width =
      weight ? scan.WidthAt(candidate.length, *weight) : std::nullopt;
  if (!width.has_value()) return std::nullopt;
  const Resampled height = curve->At(*weight);
  const Resampled log_height = Resampled::From([&](int k) { return std::log(height[k]); });
  const double sharpness = -curve->At(*weight, 2).value() / height.value();
  if (!log_height.finite() || sharpness <= 0) return std::nullopt;
  return Peak{
      {candidate.length, *width, *weight}, {candidate.length, *width, log_height}, sharpness};
}

// At a transition the sharpness grows as n^(2 phi). A hump inside a phase tends to a fixed shape.
bool Sharpens(const std::vector<Peak>& peaks) {
  constexpr double kLeastExponent = 0.2;
  const Peak& longest = peaks.back();
  const Peak& shorter = *std::find_if(peaks.begin(), peaks.end(), [&](const Peak& peak) {
    return 4 * peak.position.length >= longest.position.length;
  });
  const double ratio = 1.0 * longest.position.length / shorter.position.length;
  return longest.sharpness > shorter.sharpness * std::pow(ratio, kLeastExponent);
}

// Where a field has a finite jump, as var(q) / n does if phi = 1/2, its peak lies not a fixed
// number of widths from the transition but a number that grows as a logarithm. No polynomial in the
// width reveals that, so the limit under such a law counts towards the systematic error.
void AllowForLogarithm(Series positions, FitEstimate& estimate) {
  for (Measurement& peak : positions) {
    peak.width =
        Resampled::From([&](int k) { return peak.width[k] * std::log1p(1 / peak.width[k]); });
  }
  const std::optional<FitEstimate> other = ExtrapolateToZeroWidth(positions, 1).finding.estimate;
  if (!other.has_value()) return;
  estimate.systematic_error += std::abs(other->value - estimate.value);
}

}  // namespace

std::vector<Candidate> CandidatePeaks(const Scan& scan, const Observable& field) {
  std::vector<Candidate> candidates;
  for (auto length = scan.lengths().rbegin(); length != scan.lengths().rend(); ++length) {
    const Curve curve = scan.CurveOf(field, *length);
    const auto merit = [&](int node) {
      return candidates.empty() ? curve.values[node].value()
                                : -std::abs(curve.weights[node] - candidates.back().weight);
    };
    std::optional<int> best;
    for (int node = 0; node < curve.size(); ++node) {
      if (!curve.reliable[node] || !FallsAway(curve, node, -1) || !FallsAway(curve, node, 1)) {
        continue;
      }
      if (!best.has_value() || merit(node) > merit(*best)) best = node;
    }
    if (best.has_value()) candidates.push_back({*length, curve.weights[*best]});
  }
  return candidates;
}

PeakFits FitPeaks(const Scan& scan, const Observable& field) {
  std::vector<Peak> peaks;
  for (const Candidate& candidate : CandidatePeaks(scan, field)) {
    if (const std::optional<Peak> peak = LocatePeak(scan, field, candidate)) peaks.push_back(*peak);
  }
  std::reverse(peaks.begin(), peaks.end());
  Series positions;
  Series log_heights;
  for (const Peak& peak : peaks) {
    positions.push_back(peak.position);
    log_heights.push_back(peak.log_height);
  }
  PeakFits fits = {ExtrapolateToZeroWidth(positions, 1), FitPowerLaw(log_heights), positions};
  if (!fits.position.finding.estimate.has_value()) return fits;
  AllowForLogarithm(positions, *fits.position.finding.estimate);
  if (!Sharpens(peaks)) {
    fits.position.finding.Withhold(
        "the peak does not sharpen as the walks grow, so it marks no transition; try another "
        "range");
  }
  return fits;
}

}  // namespace permea
