#include "tests/benchmarks/critical/noisy_counts.h"

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>
#include <random>
#include <utility>

#include "core/directed/limit.h"

namespace permea {
namespace {

// The weight of some walks, and its sums with v, m and their products.
struct Sums {
  double weight = 0;
  double v = 0;
  double m = 0;
  double vv = 0;
  double vm = 0;
  double mm = 0;

  // Adds the walks, each with a further vertex that adds 0 or 1 to v or to m.
  void Add(const Sums& walks, double factor, int more_v, int more_m) {
    weight += factor * walks.weight;
    v += factor * (walks.v + more_v * walks.weight);
    m += factor * (walks.m + more_m * walks.weight);
    vv += factor * (walks.vv + more_v * (2 * walks.v + walks.weight));
    vm += factor * (walks.vm + more_v * walks.m + more_m * walks.v);
    mm += factor * (walks.mm + more_m * (2 * walks.m + walks.weight));
  }
};

// The weighted sum of the outer product of (1, v, m, h) with itself.
using Products = Eigen::Matrix4d;
using SumsByCount = std::vector<Products>;

Products ProductsOf(const Sums& s, double h) {
  Products products;
  products.row(0) << s.weight, s.v, s.m, h * s.weight;
  products.row(1) << s.v, s.vv, s.vm, h * s.v;
  products.row(2) << s.m, s.vm, s.mm, h * s.m;
  products.row(3) = h * products.row(0);
  return products;
}

// Returns the walks of each length by their q, at the given weights and with a factor z^n.
std::vector<SumsByCount> CountWalks(Slot q, const Weights& weights,
                                    const std::vector<int>& lengths) {
  const double z = DirectedPhasesAt({weights}).singularity;
  const int longest = lengths.back();
  const auto columns = [q](int n) {
    return q == Slot::kHeight ? 1 : q == Slot::kInterface ? n / 2 + 1 : n + 1;
  };
  // A step changes the parity of the height, so one table serves two lengths in turn.
  std::vector<std::vector<Sums>> table(2 * longest + 3, std::vector<Sums>(columns(longest)));
  const auto at = [&](int height) -> std::vector<Sums>& { return table[height + longest + 1]; };
  at(0)[0].weight = 1;
  std::vector<SumsByCount> counts;
  for (int n = 1; n <= longest; ++n) {
    for (int height = -std::min(n, longest - n); height <= n; height += 2) {
      const int more = (q == Slot::kBelow && height < 0) || (q == Slot::kInterface && height == 0);
      const double factor = z * (height < 0 ? weights.below : height == 0 ? weights.interface : 1);
      const double rising = height > 0 ? factor * weights.height : factor;
      const double falling = height >= 0 ? factor / weights.height : factor;
      for (int count = more; count < columns(n - std::max(height, 0)); ++count) {
        Sums sums;
        sums.Add(at(height - 1)[count - more], rising, height < 0, height == 0);
        sums.Add(at(height + 1)[count - more], falling, height < 0, height == 0);
        at(height)[count] = sums.weight < 1e-280 ? Sums() : sums;
      }
      if (more != 0) at(height)[0] = {};
    }
    if (!std::ranges::binary_search(lengths, n)) continue;
    SumsByCount& ended = counts.emplace_back(n + 1, Products::Zero());
    for (int height = n % 2; height <= n; height += 2) {
      for (int count = 0; count < columns(n - height); ++count) {
        ended[q == Slot::kHeight ? height : count] += ProductsOf(at(height)[count], height);
      }
    }
  }
  return counts;
}

// For each count, the factors of the estimate and then of its replicates.
using Factors = std::vector<std::array<double, 1 + kMostReplicates>>;

std::vector<Factors> DrawFactors(const std::vector<int>& lengths, double noise, uint64_t seed) {
  constexpr int kWaves = 24;
  std::mt19937_64 random(seed);
  std::normal_distribution<double> normal;
  std::array<std::array<double, kMostReplicates>, kWaves> amplitudes{};
  std::vector<Factors> all;
  int before = 0;
  for (int length : lengths) {
    const double share = 1.0 * (length - std::exchange(before, length)) / lengths.back();
    Factors& factors = all.emplace_back(length + 1);
    for (auto& of_count : factors) of_count.fill(1);
    for (int wave = 0; wave < kWaves; ++wave) {
      // The squares of 1 / (1 + wave / 4) times those of the cosines add up to about 2.5.
      const double step = noise * std::sqrt(share / kMostReplicates / 2.5) / (1 + wave / 4.0);
      for (double& amplitude : amplitudes[wave]) amplitude += step * normal(random);
      const double sum = std::accumulate(amplitudes[wave].begin(), amplitudes[wave].end(), 0.0);
      for (int count = 0; count <= length; ++count) {
        const double shape = std::cos(std::numbers::pi * wave * std::sqrt(1.0 * count / length));
        for (int k = 0; k <= kMostReplicates; ++k) {
          factors[count][k] += shape * (sum - (k == 0 ? 0 : amplitudes[wave][k - 1]));
        }
      }
    }
  }
  return all;
}

Moments MomentsOf(const Products& sums) {
  const Products means = sums / sums(0, 0);
  Moments moments;
  for (int i = 1; i < means.rows(); ++i) {
    moments.mean[kSlots[i - 1]] = means(0, i);
    for (int j = 1; j < means.rows(); ++j)
      moments.covariance[kSlots[i - 1]][kSlots[j - 1]] = means(i, j) - means(0, i) * means(0, j);
  }
  return moments;
}

ReplicatedAnswer Reweighted(const SumsByCount& counts, const Factors& factors,
                            const Weights& weights, double log_ratio) {
  const int length = static_cast<int>(counts.size()) - 1;
  const auto log_weight = [&](int count) {
    return std::log(counts[count](0, 0)) + count * log_ratio;
  };
  double log_scale = -INFINITY;
  for (int count = 0; count <= length; ++count) log_scale = std::max(log_scale, log_weight(count));
  std::vector<Products> totals(1 + kMostReplicates, Products::Zero());
  for (int count = 0; count <= length; ++count) {
    if (log_weight(count) < log_scale - 60) continue;
    const double tilt = std::exp(count * log_ratio - log_scale);
    for (int k = 0; k <= kMostReplicates; ++k)
      totals[k] += tilt * factors[count][k] * counts[count];
  }
  ReplicatedAnswer read = {{weights}};
  for (int k = 0; k <= kMostReplicates; ++k) {
    (k == 0 ? read.answer.value : read.replicates[k - 1]) =
        FieldsOf(MomentsOf(totals[k]), length, weights);
  }
  return read;
}

}  // namespace

Slice NoisyDirectedSlice(const Path& path, double centre, const std::vector<int>& lengths,
                         double noise, uint64_t seed) {
  Slice slice = DirectedSlice(path, lengths);
  slice.read = [path, centre, counts = CountWalks(path.slot, path.WeightsAt(centre), lengths),
                factors = DrawFactors(lengths, noise, seed)](const std::vector<double>& weights,
                                                             const StopFlag&) {
    Slice::Answers answers(counts.size());
    for (size_t i = 0; i < counts.size(); ++i) {
      for (double weight : weights) {
        answers[i].push_back(
            Reweighted(counts[i], factors[i], path.WeightsAt(weight), std::log(weight / centre)));
      }
    }
    return answers;
  };
  return slice;
}

}  // namespace permea
