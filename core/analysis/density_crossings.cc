#include "core/analysis/density_crossings.h"

#include <Eigen/QR>
#include <algorithm>
#include <cmath>
#include <optional>

namespace permea {
namespace {

constexpr int kShortestBentWalk = 8;
// A crossing whose width is this many times that of the steepest rise lies inside a phase, where
// the curvature is only that of small corrections.
constexpr double kMostWidening = 5;

// Returns the lengths from n / 2 to n, or from n / 4 if those are too few for a parabola.
std::vector<int> LengthsBelow(const Scan& scan, int longest) {
  for (int ratio : {2, 4}) {
    std::vector<int> lengths = scan.lengths();
    std::erase_if(lengths, [&](int n) { return n > longest || ratio * n < longest; });
    if (lengths.size() >= 3 && lengths.front() >= kShortestBentWalk) return lengths;
  }
  return {};
}

std::optional<Curve> CurvatureOf(const Scan& scan, int longest) {
  const std::vector<int> lengths = LengthsBelow(scan, longest);
  if (lengths.empty()) return std::nullopt;
  // A cubic term keeps the result from depending on just where the lengths lie.
  Eigen::MatrixXd design(lengths.size(), std::min<size_t>(lengths.size(), 4));
  for (int i = 0; i < design.rows(); ++i) {
    for (int power = 0; power < design.cols(); ++power) {
      design(i, power) = std::pow(1.0 * lengths[i] / longest - 0.75, power);
    }
  }
  const Eigen::MatrixXd inverse =
      design.householderQr().solve(Eigen::MatrixXd::Identity(design.rows(), design.rows()));
  const size_t nodes = scan.weights().size();
  Curve curvature = {scan.weights(), std::vector<Resampled>(nodes), std::vector<bool>(nodes, true)};
  for (int i = 0; i < design.rows(); ++i) {
    curvature.Add(inverse(2, i) * lengths[i], scan.CurveOf(scan.ConjugateDensity(), lengths[i]));
  }
  return curvature;
}

// Follows the curvature from the steepest rise to where it turns from negative to positive.
std::optional<double> RoughCrossing(const Scan& scan, const Curve& curvature, int length) {
  const auto at = [&](int node) { return curvature.values[node].value(); };
  int node = std::ranges::lower_bound(curvature.weights, scan.SteepestRise(length).weight) -
             curvature.weights.begin();
  while (node >= 0 && node + 1 < curvature.size() && curvature.reliable[node] &&
         curvature.reliable[node + 1]) {
    if (at(node) < 0 && at(node + 1) >= 0) {
      return std::lerp(curvature.weights[node], curvature.weights[node + 1],
                       at(node) / (at(node) - at(node + 1)));
    }
    node += at(node) < 0 ? 1 : -1;
  }
  return std::nullopt;
}

// Sums the steps to come as a geometric series. While the transition is still sharpening, its ratio
// grows from 2^phi to as much as 8, so it is taken to be larger than the last one. After that, the
// crossings converge at least as 1 / n.
std::optional<Resampled> LimitBeyond(const Series& crossings, double length, bool sharpening) {
  const Measurement* last = Near(crossings, length);
  const Measurement* half = Near(crossings, length / 2);
  const Measurement* quarter = Near(crossings, length / 4);
  if (last == nullptr || half == nullptr) return std::nullopt;
  return Resampled::From([&](int k) {
    const double step = last->value[k] - half->value[k];
    const double ratio =
        quarter != nullptr && step != 0 ? (half->value[k] - quarter->value[k]) / step : 2;
    const double to_come =
        sharpening ? std::pow(std::clamp(ratio, 1.4, 4.0), 1.5) : std::clamp(ratio, 2.0, 8.0);
    return last->value[k] + step / (to_come - 1);
  });
}

}  // namespace

std::vector<Candidate> CandidateDensityCrossings(const Scan& scan) {
  std::vector<Candidate> candidates;
  for (int length : scan.lengths()) {
    const std::optional<Curve> curvature = CurvatureOf(scan, length);
    const std::optional<double> weight =
        curvature ? RoughCrossing(scan, *curvature, length) : std::nullopt;
    if (weight.has_value()) candidates.push_back({length, *weight});
  }
  return candidates;
}

Series MeasureDensityCrossings(const Scan& scan) {
  Series series;
  for (const auto& [length, guess] : CandidateDensityCrossings(scan)) {
    const std::optional<Interpolant> near = Interpolant::Near(*CurvatureOf(scan, length), guess);
    const std::optional<Resampled> weight = near ? near->Zero(guess, 0) : std::nullopt;
    const std::optional<Resampled> width = weight ? scan.WidthAt(length, *weight) : std::nullopt;
    const std::optional<Resampled> narrowest =
        scan.WidthAt(length, Resampled::Exactly(scan.SteepestRise(length).weight));
    if (width && narrowest && width->value() < kMostWidening * narrowest->value())
      series.push_back({length, *width, *weight});
  }
  return series;
}

Fitted FitDensityCrossings(const Series& crossings, const Series& peaks) {
  Fitted fitted = {{.reason = "the densities must cross at lengths that span two octaves from 16 "
                              "up; use longer walks, a wider range or a longer run",
                    .points = PointsOf(crossings)}};
  if (crossings.empty()) return fitted;
  const Measurement& last = crossings.back();
  const std::optional<Resampled> narrowing = WidthExponent(peaks, last.length);
  const bool sharpening = !narrowing.has_value() || narrowing->value() < 0.93;
  const std::optional<Resampled> limit = LimitBeyond(crossings, last.length, sharpening);
  const std::optional<Resampled> earlier = LimitBeyond(crossings, last.length / 2.0, sharpening);
  if (!limit.has_value() || !earlier.has_value()) return fitted;

  // Where one phase is far rarer than the other at the transition, the crossings can rest a little
  // beside it. The peaks then lie much further out, and a tenth of that distance covers it.
  const Measurement* peak = Near(peaks, last.length);
  const double to_peak = peak == nullptr ? 0 : (peak->value - last.value).value();
  const double unsettled =
      std::max(std::abs((*limit - last.value).value()), std::abs((*limit - *earlier).value()));
  fitted.Set(*limit, std::hypot(unsettled, to_peak / 10));
  fitted.finding.fit = {{0, limit->value()}, {last.width.value(), last.value.value()}};
  fitted.finding.shortest_fitted = Near(crossings, last.length / 4.0)->length;
  fitted.finding.correction_terms = 1;
  return fitted;
}

}  // namespace permea
