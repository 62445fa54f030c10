#include "tests/core/oracle/oracle.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>
#include <utility>
#include <vector>

namespace permea {
namespace {

using Vertex = std::array<int, kLargestDimension>;
using Row = PerSlot<long double>;
using Matrix = PerSlot<Row>;
constexpr Row kZeros = {0, 0, 0, 0, 0};

std::vector<Vertex> StepsOf(const Model& model) {
  if (model.directed()) return {{1, 1}, {1, -1}};
  std::vector<Vertex> steps;
  for (int axis = 0; axis < model.dimension(); ++axis) {
    for (int sign : {1, -1}) steps.emplace_back()[axis] = sign;
  }
  return steps;
}

void Grow(const Model& model, const std::vector<Vertex>& steps, int longest, const WalkClass& walk,
          std::vector<Vertex>& path, WalkCounts& counts) {
  if (walk.length == longest) return;
  for (const Vertex& step : steps) {
    Vertex next = path.back();
    for (int axis = 0; axis < kLargestDimension; ++axis) next[axis] += step[axis];
    if (std::find(path.rbegin(), path.rend(), next) != path.rend()) continue;

    const int k = model.interface_dimension();
    const bool inside = std::count(next.begin() + k, next.end(), 0) == kLargestDimension - k;
    const int distance = k == model.dimension() - 1 ? next[k] : 0;
    const WalkClass longer = {walk.length + 1, walk.below + (distance < 0), walk.interface + inside,
                              distance};
    ++counts[longer];
    path.push_back(next);
    Grow(model, steps, longest, longer, path, counts);
    path.pop_back();
  }
}

// Jacobi's method: each rotation clears one entry off the diagonal.
long double TopEigenvalue(Matrix matrix) {
  for (int rotation = 0; rotation < 300; ++rotation) {
    const Slot p = kSlots[rotation % kSlotCount];
    const Slot q = kSlots[rotation / kSlotCount % kSlotCount];
    if (p == q || matrix[p][q] == 0) continue;
    const long double angle = std::atan(2 * matrix[p][q] / (matrix[p][p] - matrix[q][q])) / 2;
    const auto rotate = [c = std::cos(angle), s = std::sin(angle)](long double& x, long double& y) {
      std::tie(x, y) = std::pair(c * x + s * y, c * y - s * x);
    };
    for (Slot r : kSlots) rotate(matrix[p][r], matrix[q][r]);
    for (Slot r : kSlots) rotate(matrix[r][p], matrix[r][q]);
    matrix[p][q] = matrix[q][p] = 0;
  }
  long double largest = 0;
  for (Slot q : kSlots) largest = std::max(largest, matrix[q][q]);
  return largest;
}

std::vector<OracleTerm> TermsOf(const WalkCounts& counts, int length, const Weights& weights,
                                HeightRule rule, long double above) {
  std::vector<OracleTerm> terms;
  for (const auto& [walk, number] : counts) {
    if (walk.length != length || (rule == HeightRule::kAbove && walk.distance < 0)) continue;
    int height = walk.distance;
    if (rule == HeightRule::kClamped) height = std::max(0, height);
    if (rule == HeightRule::kAbsolute) height = std::abs(height);
    OracleTerm term = {{walk.below, walk.interface, height},
                       number * std::pow(above, length - walk.below - walk.interface)};
    for (Slot q : kSlots) {
      term.weight *= std::pow(static_cast<long double>(weights[q]), term.amounts[q]);
    }
    terms.push_back(term);
  }
  return terms;
}

}  // namespace

WalkCounts CountWalks(const Model& model, int longest) {
  WalkCounts counts;
  std::vector<Vertex> path = {Vertex{}};
  Grow(model, StepsOf(model), longest, WalkClass(), path, counts);
  return counts;
}

Fields SumDirectly(const Model& model, const WalkCounts& counts, int length, const Weights& weights,
                   HeightRule rule, double above) {
  return SumTerms(model, TermsOf(counts, length, weights, rule, above), length, weights);
}

Fields SumTerms(const Model& model, const std::vector<OracleTerm>& terms, int length,
                const Weights& weights) {
  const std::vector<Slot> reported = model.Reported();
  long double z = 0;
  for (const OracleTerm& term : terms) z += term.weight;
  Row mean = kZeros;
  for (Slot q : reported) {
    for (const OracleTerm& term : terms) mean[q] += term.weight * term.amounts[q];
    mean[q] /= z;
  }

  Fields fields;
  Matrix covariance = {kZeros, kZeros, kZeros, kZeros, kZeros};
  for (Slot p : reported) {
    fields[DensityField(p)] = mean[p] / length;
    for (Slot q : reported) {
      for (const OracleTerm& term : terms) {
        covariance[p][q] +=
            term.weight / z * (term.amounts[p] - mean[p]) * (term.amounts[q] - mean[q]);
      }
      fields[CovarianceField(p, q)] = covariance[p][q] / length;
    }
  }
  fields[Field::kLogZ] = std::log(z);
  fields[Field::kFreeEnergy] = std::log(z) / length;
  fields[Field::kLargestEigenvalue] = TopEigenvalue(covariance) / length;
  if (mean.interface > 0) {
    fields[Field::kGamma] = covariance.interface.interface / (weights.interface * mean.interface);
  }
  return fields;
}

}  // namespace permea
