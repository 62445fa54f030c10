#include "core/analysis/scan.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/base/status_macros.h"

namespace permea {
namespace {

constexpr int kFirstIntervals = 32;
constexpr size_t kMostNodes = 512;
// The finest spacing of nodes, in widths. Six nodes at this spacing place a peak to about 1e-5 of
// its width.
constexpr double kFinestSpacing = 0.2;

}  // namespace

absl::StatusOr<Scan> Scan::Create(const Slice& slice, const WeightRange& range,
                                  const StopFlag& stop) {
  std::vector<double> weights;
  for (int node = 0; node < kFirstIntervals; ++node) {
    const double fraction = 1.0 * node / kFirstIntervals;
    weights.push_back(range.low == 0 ? range.high * fraction
                                     : range.low * std::pow(range.high / range.low, fraction));
  }
  weights.push_back(range.high);
  Scan scan(slice);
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
  return 2 * (weights_[node + 1] - weights_[node]) / (weights_[node + 1] + weights_[node]);
}

double Scan::Rise(int length, int node) const {
  const Answer& low = answers_.at(length).at(weights_[node]).answer;
  const Answer& high = answers_.at(length).at(weights_[node + 1]).answer;
  if (!low.reliable() || !high.reliable()) return 0;
  return length * (high.value[DensityField(along())] - low.value[DensityField(along())]);
}

absl::StatusOr<bool> Scan::Refine(const std::vector<Candidate>& candidates, const StopFlag& stop) {
  const int intervals = static_cast<int>(weights_.size()) - 1;
  std::set<double> midpoints;
  for (const Candidate& candidate : candidates) {
    const int next =
        std::lower_bound(weights_.begin(), weights_.end(), candidate.weight) - weights_.begin();
    for (int node = std::max(next - 3, 0); node < std::min(next + 3, intervals); ++node) {
      // var(q) is the rise over the run, so their product is the squared spacing in widths.
      if (Rise(candidate.length, node) * LogWeightStep(node) > kFinestSpacing * kFinestSpacing) {
        midpoints.insert((weights_[node] + weights_[node + 1]) / 2);
      }
    }
  }
  if (midpoints.empty() || weights_.size() + midpoints.size() > kMostNodes) return false;
  PERMEA_RETURN_IF_ERROR(Read({midpoints.begin(), midpoints.end()}, stop));
  return true;
}

Curve Scan::CurveOf(Field field, int length) const {
  Curve curve = {.weights = weights_};
  for (const auto& entry : answers_.at(length)) {
    const ReplicatedAnswer& read = entry.second;
    curve.values.push_back(Resampled::From(
        [&](int k) { return k == 0 ? read.answer.value[field] : read.replicates[k - 1][field]; }));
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

std::optional<Resampled> Scan::WidthAt(int length, const Resampled& weight) const {
  const std::optional<Resampled> variance =
      Interpolate(CurveOf(CovarianceField(along(), along()), length), weight);
  if (!variance.has_value()) return std::nullopt;
  const Resampled width =
      Resampled::From([&](int k) { return 1 / std::sqrt(length * (*variance)[k]); });
  if (!width.finite()) return std::nullopt;
  return width;
}

std::vector<Candidate> Scan::SteepestRises() const {
  std::vector<Candidate> rises;
  for (int length : lengths()) {
    int steepest = 0;
    for (int node = 1; node + 1 < std::ssize(weights_); ++node) {
      if (Rise(length, node) / LogWeightStep(node) >
          Rise(length, steepest) / LogWeightStep(steepest))
        steepest = node;
    }
    rises.push_back({length, weights_[steepest]});
  }
  return rises;
}

bool Scan::HasGaps(int length) const {
  const std::map<double, ReplicatedAnswer>& answers = answers_.at(length);
  return std::any_of(answers.begin(), answers.end(),
                     [](const auto& entry) { return !entry.second.answer.reliable(); });
}

}  // namespace permea
