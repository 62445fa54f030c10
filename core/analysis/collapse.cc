#include "core/analysis/collapse.h"

#include <Eigen/QR>
#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "absl/types/span.h"
#include "core/analysis/ladder.h"

namespace permea {
namespace {

constexpr int kShortestCollapsedWalk = 16;
constexpr size_t kMostCurves = 4;
// The curves are compared at this many points, within this many widths of the transition.
constexpr int kComparedPoints = 13;
constexpr double kComparedWidths = 1.5;

enum Parameter { kCriticalWeight, kPhi, kNu, kParameters };
using Parameters = std::array<Resampled, kParameters>;

std::vector<int> CollapsedLengths(const Scan& scan) {
  std::vector<int> lengths = ThinLadder(scan.lengths());
  std::erase_if(lengths, [](int length) { return length < kShortestCollapsedWalk; });
  if (lengths.size() > kMostCurves) lengths.erase(lengths.begin(), lengths.end() - kMostCurves);
  return lengths;
}

// Returns the weights at which the curve of this length is compared, or none if too few are
// reliable. Those of longer walks lie between them.
std::vector<double> ComparedWeights(const Scan& scan, int length, double critical) {
  const std::optional<Resampled> width = scan.WidthAt(length, Resampled::Exactly(critical));
  if (!width.has_value()) return {};
  const double reach = kComparedWidths * width->value() * scan.path().Unit(critical);
  const double low = std::max(critical - reach, scan.weights().front());
  const double high = std::min(critical + reach, scan.weights().back());
  std::vector<double> weights;
  for (int i = 0; i < kComparedPoints && low < high; ++i) {
    const double weight = std::lerp(low, high, i / (kComparedPoints - 1.0));
    if (scan.WidthAt(length, Resampled::Exactly(weight))) weights.push_back(weight);
  }
  if (2 * weights.size() < kComparedPoints) return {};
  return weights;
}

// Returns the power of n by which a field is divided.
double VerticalPower(const OrderParameter& q, const Parameters& at, int version) {
  return q.is_size ? 2 * at[kNu][version] : at[kPhi][version] - 1;
}

// The fit of some of the lengths, on every replicate at once.
class CollapseFit {
 public:
  CollapseFit(const Scan& scan, const OrderParameter& q, absl::Span<const int> lengths,
              double critical)
      : q_(q), lengths_(lengths), weights_(ComparedWeights(scan, lengths.front(), critical)) {
    for (int length : lengths) logarithms_.push_back(scan.LogOf(q.field, length));
  }

  // Returns, for each length at each point, the logarithm of the scaled field less its mean over
  // the lengths. The result is empty if a curve is not known there.
  std::vector<Resampled> Residuals(const Parameters& at) const {
    std::vector<Resampled> residuals;
    for (double weight : weights_) {
      Resampled mean;
      for (size_t i = 0; i < lengths_.size(); ++i) {
        const std::optional<Resampled> scaled = ScaledLogarithm(i, weight, at);
        if (!scaled.has_value()) return {};
        residuals.push_back(*scaled);
        mean = Resampled::From([&](int k) { return mean[k] + (*scaled)[k] / lengths_.size(); });
      }
      for (Resampled& residual : absl::MakeSpan(residuals).last(lengths_.size()))
        residual = residual - mean;
    }
    return residuals;
  }

  // Makes Gauss-Newton steps in the free parameters, and returns nothing unless they converge.
  std::optional<Parameters> Solve(Parameters at, const std::vector<Parameter>& free) const {
    if (weights_.empty()) return std::nullopt;
    const std::array<double, kParameters> scales = {weights_.back() - weights_.front(), 1, 1};
    for (int iteration = 0; iteration < 60; ++iteration) {
      const std::optional<double> largest_step = Step(free, scales, at);
      if (!largest_step.has_value()) break;
      if (*largest_step < 1e-6) return at;
    }
    return std::nullopt;
  }

 private:
  std::optional<Resampled> ScaledLogarithm(size_t curve, double weight_of_shortest,
                                           const Parameters& at) const {
    const double ratio = 1.0 * lengths_[curve] / lengths_.front();
    const Resampled weight = Resampled::From([&](int k) {
      return std::lerp(at[kCriticalWeight][k], weight_of_shortest, std::pow(ratio, -at[kPhi][k]));
    });
    const std::optional<Resampled> value = Interpolate(logarithms_[curve], weight);
    if (!value.has_value() || !value->finite()) return std::nullopt;
    return Resampled::From(
        [&](int k) { return (*value)[k] - VerticalPower(q_, at, k) * std::log(ratio); });
  }

  // Returns the largest change of a parameter, in units of its scale.
  std::optional<double> Step(const std::vector<Parameter>& free,
                             const std::array<double, kParameters>& scales, Parameters& at) const {
    constexpr double kNudge = 1e-7;
    constexpr double kLongestStep = 0.1;
    const std::vector<Resampled> residuals = Residuals(at);
    if (residuals.empty()) return std::nullopt;
    if (free.empty()) return 0;
    std::vector<std::vector<Resampled>> nudged;
    for (Parameter p : free) {
      Parameters moved = at;
      moved[p] = at[p] - Resampled::Exactly(kNudge * scales[p]);
      if (nudged.emplace_back(Residuals(moved)).empty()) return std::nullopt;
    }
    double largest = 0;
    Eigen::MatrixXd slopes(residuals.size(), free.size());
    Eigen::VectorXd values(residuals.size());
    for (int k = 0; k < Resampled::kVersions; ++k) {
      for (int row = 0; row < slopes.rows(); ++row) {
        values[row] = residuals[row][k];
        for (int i = 0; i < slopes.cols(); ++i)
          slopes(row, i) = (values[row] - nudged[i][row][k]) / kNudge;
      }
      Eigen::VectorXd step = slopes.householderQr().solve(values);
      if (!step.allFinite()) return std::nullopt;
      largest = std::max(largest, step.norm());
      step *= std::min(1.0, kLongestStep / step.norm());
      for (int i = 0; i < slopes.cols(); ++i) at[free[i]][k] -= step[i] * scales[free[i]];
    }
    return largest;
  }

  const OrderParameter& q_;
  absl::Span<const int> lengths_;
  std::vector<double> weights_;
  std::vector<Curve> logarithms_;
};

Resampled RootMeanSquare(const std::vector<Resampled>& numbers) {
  return Resampled::From([&](int k) {
    double sum = 0;
    for (const Resampled& number : numbers) sum += number[k] * number[k];
    return std::sqrt(sum / numbers.size());
  });
}

// Each curve goes as far, once it is scaled, as the shortest was compared, and to the next node.
std::vector<CollapsedCurve> CurvesOf(const Scan& scan, const OrderParameter& q,
                                     const std::vector<int>& lengths, const Parameters& at) {
  const double critical = at[kCriticalWeight].value();
  const auto scaled = [&](double weight, int length) {
    return (weight - critical) * std::pow(length, at[kPhi].value());
  };
  const std::vector<double> compared = ComparedWeights(scan, lengths.front(), critical);
  if (compared.empty()) return {};
  std::vector<CollapsedCurve> curves;
  for (int length : lengths) {
    const Curve curve = scan.CurveOf(q.field, length);
    const double factor = std::pow(length, -VerticalPower(q, at, 0));
    std::vector<CollapsedCurve::Point>& points = curves.emplace_back(CollapsedCurve{length}).points;
    const auto x = [&](int node) {
      return scaled(curve.weights[std::clamp(node, 0, curve.size() - 1)], length);
    };
    for (int node = 0; node < curve.size(); ++node) {
      if (!curve.reliable[node] || x(node + 1) < scaled(compared.front(), lengths.front()) ||
          x(node - 1) > scaled(compared.back(), lengths.front())) {
        continue;
      }
      const Estimate value = {curve.values[node].value(), curve.values[node].error()};
      points.push_back(
          {curve.weights[node], x(node), {factor * value.value, factor * value.error}, value});
    }
  }
  return curves;
}

}  // namespace

std::vector<Candidate> CandidateCollapse(const Scan& scan, double critical_weight) {
  std::vector<Candidate> candidates;
  for (int length : CollapsedLengths(scan)) {
    for (double weight : ComparedWeights(scan, length, critical_weight))
      candidates.push_back({length, weight});
  }
  return candidates;
}

Collapse FitCollapse(const Scan& scan, const OrderParameter& q, const CollapseGuess& guess,
                     const CollapseOptions& given) {
  const std::vector<int> lengths = CollapsedLengths(scan);
  if (lengths.size() < 3) {
    return Collapse::Withheld(
        "a collapse needs three lengths from 16 up, each at least twice the one before; use longer "
        "walks, or more lengths");
  }
  const std::array extrapolated = {guess.critical_weight, guess.phi, guess.nu};
  const std::array fixed = {given.critical_weight, given.phi, given.nu};
  std::vector<Parameter> free;
  Parameters start;
  for (Parameter p : {kCriticalWeight, kPhi, kNu}) {
    start[p] =
        Resampled::Exactly(fixed[p].value_or(extrapolated[p] ? extrapolated[p]->value : 0.5));
    if (!fixed[p] && (p != kNu || q.is_size)) free.push_back(p);
  }
  const auto fit_of = [&](size_t first, size_t count) {
    return CollapseFit(scan, q, absl::MakeSpan(lengths).subspan(first, count),
                       start[kCriticalWeight].value());
  };
  const CollapseFit fit = fit_of(0, lengths.size());
  const std::optional<Parameters> best = fit.Solve(start, free);
  const std::optional<Parameters> longer =
      fit_of(1, lengths.size() - 1).Solve(best.value_or(start), free);
  const std::optional<Parameters> shorter =
      fit_of(0, lengths.size() - 1).Solve(best.value_or(start), free);
  const std::vector<Resampled> residuals = best ? fit.Residuals(*best) : std::vector<Resampled>();
  std::vector<CollapsedCurve> curves =
      best ? CurvesOf(scan, q, lengths, *best) : std::vector<CollapsedCurve>();
  if (!longer || !shorter || residuals.empty() || curves.empty() || (*best)[kPhi].value() <= 0) {
    return Collapse::Withheld(
        "the curves do not collapse, or are not reliable around the critical weight; give that "
        "weight or phi, try another range, or run longer");
  }

  // The fit has no corrections to scaling. They fall as the width does, so what an octave changes
  // is the first term of a geometric series. The fit of all lengths lags half an octave behind.
  const double shrinkage = std::clamp(std::exp2((*best)[kPhi].value()), 1.05, std::numbers::sqrt2);
  const double octaves_to_come = 1 / (shrinkage - 1) + 0.5;
  const auto finding_of = [&](const Resampled& value, double systematic_error) {
    Fitted fitted = {{.shortest_fitted = lengths.front()}};
    fitted.Set(value, systematic_error);
    for (int length : lengths)
      fitted.finding.points.push_back({length, 1.0 * length, value.value(), value.error()});
    return fitted.finding;
  };
  const Resampled mismatch = RootMeanSquare(residuals);
  const auto parameter = [&](Parameter p) {
    if (fixed[p].has_value()) return finding_of(start[p], 0);
    double error = octaves_to_come * std::abs(((*longer)[p] - (*shorter)[p]).value());
    // Curves that differ in shape leave the ratio of their sizes, and so an exponent, as open. With
    // no extrapolation to compare, a correction of the order of the width may remain.
    if (p != kCriticalWeight) error = std::max(error, mismatch.value() / std::numbers::ln2);
    if (const std::optional<FitEstimate>& other = extrapolated[p]) {
      error = std::max(error, std::hypot((*best)[p].value() - other->value, other->total_error()));
    } else if (p != kCriticalWeight) {
      const std::optional<Resampled> width =
          scan.WidthAt(lengths.end()[-2], start[kCriticalWeight]);
      error = std::max(error, width ? width->value() : 1);
    }
    return finding_of((*best)[p], error);
  };
  return {parameter(kCriticalWeight), parameter(kPhi), parameter(kNu), finding_of(mismatch, 0),
          std::move(curves)};
}

}  // namespace permea
