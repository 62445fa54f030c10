#include "core/directed/finite.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "core/directed/limit.h"

// A walk is a sequence of excursions, which leave the interface and return to it, and then of
// rises, each of which ends on the walk's first step to a height that it never again goes below.
// So Q = B + (rise) Q and B = 1 + (excursion) B, which are the recurrences here. Every weight
// carries a factor z^n, with z the radius of convergence, and so stays within powers of n of 1.

namespace permea {
namespace {

// Smaller weights are dropped, so that no product of two is subnormal.
constexpr double kNegligibleWeight = 1e-140;

// A set of walks or pieces of walks: its weight, and the moments of (v, m, h) within it.
struct Ensemble {
  double weight = 0;
  std::array<double, 3> mean{};
  std::array<double, 6> covariance{};  // vv, mm, hh, vm, vh, mh
};

// Returns the union over j of first[j] followed by second[-j], for j below `count`.
Ensemble Concatenations(const Ensemble* first, const Ensemble* second, int count) {
  double weight = 0;
  std::array<double, 3> sum{};
  for (int j = 0; j < count; ++j) {
    const double part = first[j].weight * second[-j].weight;
    weight += part;
#pragma GCC unroll 3
    for (int q = 0; q < 3; ++q) sum[q] += part * (first[j].mean[q] + second[-j].mean[q]);
  }
  if (weight < kNegligibleWeight) return {};

  const std::array mean = {sum[0] / weight, sum[1] / weight, sum[2] / weight};
  std::array<double, 6> spread{};
  for (int j = 0; j < count; ++j) {
    const Ensemble& head = first[j];
    const Ensemble& rest = second[-j];
    const double v = head.mean[0] + rest.mean[0] - mean[0];
    const double m = head.mean[1] + rest.mean[1] - mean[1];
    const double h = head.mean[2] + rest.mean[2] - mean[2];
    const std::array between = {v * v, m * m, h * h, v * m, v * h, m * h};
    const double part = head.weight * rest.weight;
#pragma GCC unroll 6
    for (int i = 0; i < 6; ++i) {
      spread[i] += part * (between[i] + head.covariance[i] + rest.covariance[i]);
    }
  }
  for (double& entry : spread) entry /= weight;
  return {weight, mean, spread};
}

Ensemble UnionOf(const Ensemble& one, const Ensemble& other) {
  const std::array parts = {one, other};
  const std::array<Ensemble, 2> nothing = {{{.weight = 1}, {.weight = 1}}};
  return Concatenations(parts.data(), &nothing.back(), parts.size());
}

// Entry j is Catalan(j) x^(2j + 1): a step away from the interface, and then 2j steps that come no
// nearer and end at the same height. The list ends where its entries become negligible.
std::vector<double> DyckWeights(long double x, int count) {
  std::vector<double> weights;
  for (long double weight = x; weight >= kNegligibleWeight && std::ssize(weights) < count;) {
    const int j = static_cast<int>(weights.size());
    weights.push_back(static_cast<double>(weight));
    weight *= x * x * (4 * j + 2) / (j + 2);
  }
  return weights;
}

// Returns the excursions, of which entry j has 2j + 2 steps.
std::vector<Ensemble> Excursions(const std::vector<double>& above, const std::vector<double>& below,
                                 double last_step) {
  std::vector<Ensemble> excursions;
  for (size_t j = 0; j < std::max(above.size(), below.size()); ++j) {
    excursions.push_back(
        UnionOf({j < above.size() ? above[j] * last_step : 0, {0, 1, 0}},
                {j < below.size() ? below[j] * last_step : 0, {2.0 * j + 1, 1, 0}}));
  }
  return excursions;
}

// Returns the rises, of which entry j has 2j + 1 steps.
std::vector<Ensemble> Rises(const std::vector<double>& above, double y) {
  std::vector<Ensemble> rises;
  rises.reserve(above.size());
  for (double weight : above) rises.push_back({weight * y, {0, 0, 1}});
  return rises;
}

// Returns the walks that consist of an earlier walk and a last piece from `pieces`, with lengths
// that add up to the same total.
Ensemble Extended(const std::vector<Ensemble>& earlier, const std::vector<Ensemble>& pieces) {
  return Concatenations(pieces.data(), &earlier.back(), std::min(earlier.size(), pieces.size()));
}

Moments MomentsOf(const Ensemble& walks, int length, double radius) {
  const auto& [vv, mm, hh, vm, vh, mh] = walks.covariance;
  return {.log_z = std::log(walks.weight) - length * std::log(radius),
          .mean = {walks.mean[0], walks.mean[1], walks.mean[2]},
          .covariance = {{vv, vm, vh}, {vm, mm, mh}, {vh, mh, hh}}};
}

}  // namespace

absl::Status CheckDirectedLength(int length) {
  if (length >= 1 && length <= kLongestDirectedWalk) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat("directed walks are not solved at length ", length,
                                                 "; use a length from 1 to ", kLongestDirectedWalk,
                                                 ", or the infinite limit"));
}

std::optional<std::vector<Fields>> DirectedFields(const DirectedWeights& weights,
                                                  absl::Span<const int> lengths,
                                                  const StopFlag& stop) {
  const int longest = lengths.empty() ? 0 : *std::max_element(lengths.begin(), lengths.end());
  const auto& [b, w, y] = weights.weights;
  const double radius = DirectedPhasesAt(weights).singularity;
  const long double z = radius;
  const std::vector<double> above = DyckWeights(weights.above * z, longest / 2 + 1);
  const std::vector<Ensemble> excursions =
      Excursions(above, DyckWeights(b * z, longest / 2 + 1), w * radius);
  const std::vector<Ensemble> rises = Rises(above, y);

  std::vector<Ensemble> returned = {{.weight = 1}};             // B_2k
  std::array<std::vector<Ensemble>, 2> walks = {returned, {}};  // Q_2k and Q_(2k+1)
  for (int length = 1; length <= longest; ++length) {
    if (stop.load(std::memory_order_relaxed)) return std::nullopt;
    const int parity = length % 2;
    Ensemble all = Extended(walks[1 - parity], rises);
    if (parity == 0) {
      returned.push_back(Extended(returned, excursions));
      all = UnionOf(all, returned.back());
    }
    walks[parity].push_back(all);
  }

  std::vector<Fields> fields;
  for (int length : lengths) {
    fields.push_back(FieldsOf(MomentsOf(walks[length % 2][length / 2], length, radius), length,
                              weights.weights));
  }
  return fields;
}

}  // namespace permea
