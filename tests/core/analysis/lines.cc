#include "tests/core/analysis/lines.h"

#include <cmath>
#include <map>
#include <memory>
#include <numeric>
#include <random>

namespace permea {
namespace {

// One batch's error at one length, as a polynomial in ln(weight).
struct Wobble {
  double level = 0;
  double slope = 0;
};
using Wobbles = std::array<Wobble, kMostReplicates>;

void Perturb(const Wobbles& wobbles, double weight, ReplicatedAnswer& read) {
  std::array<double, kMostReplicates> shares;
  for (int k = 0; k < kMostReplicates; ++k) {
    shares[k] = wobbles[k].level + wobbles[k].slope * std::log(weight);
  }
  const double sum = std::accumulate(shares.begin(), shares.end(), 0.0);
  const double factor = std::exp(sum);
  for (int k = 0; k < kMostReplicates; ++k) {
    const double without_batch = std::exp(sum - shares[k]);
    for (double& number : read.replicates[k].numbers) number *= without_batch;
  }
  for (double& number : read.answer.value.numbers) number *= factor;
}

}  // namespace

Slice DirectedLine(Slot along, const Weights& held, int longest) {
  std::vector<int> kept(longest);
  std::iota(kept.begin(), kept.end(), 1);
  return DirectedSlice(Path::AlongWeight(along, held), *AnalysedLengths({}, kept));
}

Slice WithNoise(const Slice& exact, double noise, uint64_t seed, Lengths lengths) {
  std::mt19937_64 random(seed);
  std::normal_distribution<double> normal;
  std::vector<Wobbles> wobbles;
  Wobbles sum;
  int before = 0;
  for (int length : exact.lengths) {
    const double share = 1.0 * (length - std::exchange(before, length)) / exact.lengths.back();
    const double step =
        noise * std::sqrt((lengths == Lengths::kGrown ? share : 1) / kMostReplicates);
    if (lengths == Lengths::kIndependent) sum = {};
    for (Wobble& wobble : sum) {
      wobble.level += step * normal(random);
      wobble.slope += step * normal(random);
    }
    wobbles.push_back(sum);
  }
  Preset alone = {.name = "line", .lattices = {&exact.model.lattice()}};
  alone.quantities[exact.path.slot] = kUsualQuantities[exact.path.slot];
  Slice noisy = {Model::FromPreset(alone).value(), exact.path, exact.lengths};
  noisy.read = [exact, wobbles](const std::vector<double>& weights, const StopFlag& stop) {
    absl::StatusOr<Slice::Answers> answers = exact.read(weights, stop);
    for (size_t i = 0; i < wobbles.size(); ++i) {
      for (size_t j = 0; j < weights.size(); ++j) Perturb(wobbles[i], weights[j], (*answers)[i][j]);
    }
    return answers;
  };
  return noisy;
}

Slice Remembering(const Slice& slice) {
  const auto known = std::make_shared<std::map<double, Slice::Answers>>();
  Slice remembering = slice;
  remembering.read = [slice, known](const std::vector<double>& weights, const StopFlag& stop) {
    Slice::Answers answers(slice.lengths.size());
    for (double weight : weights) {
      if (!known->contains(weight)) (*known)[weight] = *slice.read({weight}, stop);
      for (size_t i = 0; i < answers.size(); ++i) answers[i].push_back((*known)[weight][i].front());
    }
    return answers;
  };
  return remembering;
}

CriticalAnalysis Analysed(const Slice& slice, const WeightRange& range) {
  return AnalyseCritical(slice, {.range = range}, StopFlag(false)).value();
}

const Finding& FindingOf(const CriticalAnalysis& analysis, const std::string& quantity,
                         const std::string& method) {
  for (const Finding& finding : analysis.findings) {
    if (finding.quantity == quantity && finding.method == method) return finding;
  }
  ADD_FAILURE() << "no finding " << quantity << " by " << method;
  return analysis.findings.front();
}

testing::AssertionResult Covers(const Finding& finding, double truth, double largest_error,
                                double errors) {
  testing::AssertionResult failure = testing::AssertionFailure()
                                     << finding.quantity << " by " << finding.method << ": ";
  if (!finding.estimate.has_value()) return failure << finding.reason;
  const FitEstimate& estimate = *finding.estimate;
  if (std::abs(estimate.value - truth) <= errors * estimate.total_error() &&
      estimate.total_error() < largest_error) {
    return testing::AssertionSuccess();
  }
  return failure << estimate.value << " +- " << estimate.error << " +- "
                 << estimate.systematic_error << ", and the truth is " << truth;
}

}  // namespace permea
