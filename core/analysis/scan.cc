#include "core/analysis/scan.h"

#include <algorithm>
#include <cmath>

#include "core/base/status_macros.h"

namespace permea {
namespace {

constexpr int kFirstIntervals = 32;
// The finest spacing of nodes, in widths. Six nodes at this spacing place a peak to about 1e-5 of
// its width.
constexpr double kFinestSpacing = 0.2;

}  // namespace

Observable ObservableOf(Field field) {
  return [field](const Fields& fields, double) { return fields[field]; };
}

absl::StatusOr<Scan> Scan::Create(const Slice& slice, const WeightRange& range,
                                  const StopFlag& stop, int most_nodes) {
  const bool linear = range.low == 0 || slice.path.kind == Path::Kind::kForce;
  std::vector<double> weights;
  for (int node = 0; node < kFirstIntervals; ++node) {
    const double fraction = 1.0 * node / kFirstIntervals;
    weights.push_back(linear ? std::lerp(range.low, range.high, fraction)
                             : range.low * std::pow(range.high / range.low, fraction));
  }
  weights.push_back(range.high);
  Scan scan(slice, most_nodes);
  PERMEA_RETURN_IF_ERROR(scan.Read(weights, stop));
  return scan;
}

absl::Status Scan::Read(const std::vector<double>& weights, const StopFlag& stop) {
  PERMEA_ASSIGN_OR_RETURN(const Slice::Answers answers, slice_->read(weights, stop));
  for (size_t i = 0; i < lengths().size(); ++i) {
    for (size_t j = 0; j < weights.size(); ++j) {
      answers_[lengths()[i]][weights[j]] = answers[i][j];
    }
  }
  weights_.insert(weights_.end(), weights.begin(), weights.end());
  std::sort(weights_.begin(), weights_.end());
  return absl::OkStatus();
}

double Scan::LogWeightStep(int node) const {
  return (weights_[node + 1] - weights_[node]) / path().Unit(Midpoint(node));
}

double Scan::Rise(int length, int node) const {
  const Answer& low = answers_.at(length).at(weights_[node]).answer;
  const Answer& high = answers_.at(length).at(weights_[node + 1]).answer;
  if (!low.reliable() || !high.reliable()) return 0;
  return length * (path().ConjugateDensity(high.value, Midpoint(node)) -
                   path().ConjugateDensity(low.value, Midpoint(node)));
}

std::set<double> Scan::CoarseMidpoints(const std::vector<Candidate>& candidates) const {
  const int intervals = static_cast<int>(weights_.size()) - 1;
  std::set<double> midpoints;
  for (const Candidate& candidate : candidates) {
    const int next =
        std::lower_bound(weights_.begin(), weights_.end(), candidate.weight) - weights_.begin();
    for (int node = std::max(next - 3, 0); node < std::min(next + 3, intervals); ++node) {
      // var(Q) is the rise over the run, so their product is the squared spacing in widths.
      if (Rise(candidate.length, node) * LogWeightStep(node) > kFinestSpacing * kFinestSpacing) {
        midpoints.insert(Midpoint(node));
      }
    }
  }
  return midpoints;
}

absl::StatusOr<bool> Scan::Refine(const std::vector<Candidate>& candidates, const StopFlag& stop) {
  const std::set<double> midpoints = CoarseMidpoints(candidates);
  if (midpoints.empty() || std::ssize(weights_) + std::ssize(midpoints) > most_nodes_) return false;
  PERMEA_RETURN_IF_ERROR(Read({midpoints.begin(), midpoints.end()}, stop));
  return true;
}

Curve Scan::CurveOf(const Observable& observable, int length) const {
  Curve curve = {.weights = weights_};
  for (const auto& entry : answers_.at(length)) {
    const ReplicatedAnswer& read = entry.second;
    curve.values.push_back(Resampled::From([&](int k) {
      return observable(k == 0 ? read.answer.value : read.replicates[k - 1], entry.first);
    }));
    curve.reliable.push_back(read.answer.reliable());
  }
  return curve;
}

Curve Scan::LogOf(Field field, int length) const {
  Curve curve = CurveOf(field, length);
  for (int node = 0; node < curve.size(); ++node) {
    Resampled& value = curve.values[node];
    value = Resampled::From([&](int k) { return std::log(value[k]); });
    if (!value.finite()) curve.reliable[node] = false;
  }
  return curve;
}

Observable Scan::ConjugateDensity() const {
  return std::bind_front(&Path::ConjugateDensity, path());
}

Observable Scan::ConjugateVariance() const {
  return std::bind_front(&Path::ConjugateVariance, path());
}

std::optional<Resampled> Scan::WidthAt(int length, const Resampled& weight) const {
  const std::optional<Resampled> variance =
      Interpolate(CurveOf(ConjugateVariance(), length), weight);
  if (!variance.has_value()) return std::nullopt;
  const Resampled width =
      Resampled::From([&](int k) { return 1 / std::sqrt(length * (*variance)[k]); });
  if (!width.finite()) return std::nullopt;
  return width;
}

Candidate Scan::SteepestRise(int length) const {
  const auto slope = [&](int node) { return Rise(length, node) / LogWeightStep(node); };
  int steepest = 0;
  for (int node = 1; node + 1 < std::ssize(weights_); ++node) {
    if (slope(node) > slope(steepest)) steepest = node;
  }
  return {length, weights_[steepest]};
}

bool Scan::HasGaps(int length) const {
  const std::map<double, ReplicatedAnswer>& answers = answers_.at(length);
  return std::any_of(answers.begin(), answers.end(),
                     [](const auto& entry) { return !entry.second.answer.reliable(); });
}

}  // namespace permea
