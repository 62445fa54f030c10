#include "core/thermo/jackknife.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace permea {
namespace {

// An error below this part of what was added up to give the value is rounding.
constexpr double kRelativeRounding = 1e-13;
// An error below this may come from terms that were left out as negligible.
constexpr double kAbsoluteRounding = 1e-18;
// Next to the gaps, a weight below this is no support at all.
constexpr double kLeastWeight = 1e-100;

// Sets the same members for every variant, so that one `moments` can serve them all.
void ReadMoments(const Table& total, int variant, Moments& moments) {
  const Cell& cell = total.cells.front();
  const auto channel = [&](int c) { return total.channels[c * total.variants + variant]; };
  moments.log_z = std::log(channel(0)) + cell.scale * std::numbers::ln2;
  for (int i = 0; i < static_cast<int>(total.known.size()); ++i) {
    const Slot q = total.known[i];
    moments.mean[q] = cell.origin[i] + channel(MeanChannel(i));
    for (int j = 0; j < i; ++j) {
      const Slot p = total.known[j];
      moments.covariance[p][q] = moments.covariance[q][p] = channel(CovarianceChannel(j, i));
    }
    moments.covariance[q][q] = std::max(0.0, channel(CovarianceChannel(i, i)));
  }
  for (int i = 0; i < total.sizes; ++i) moments.sizes[i] = channel(total.first_size_channel() + i);
}

template <int kFields>
Fields VarianceOf(const ReplicatedAnswer& result) {
  Fields variance;
  for (const Fields& replicate : result.replicates) {
#pragma GCC unroll 28
    for (int i = 0; i < kFields; ++i) {
      const double change = replicate.numbers[i] - result.answer.value.numbers[i];
      variance.numbers[i] += change * change;
    }
  }
  return variance;
}

// Means and covariances can vanish by symmetry, so their own size does not bound their rounding.
Fields RoundingOf(const Fields& value) {
  Fields rounding;
  for (int i = 0; i < kFieldCount; ++i) rounding.numbers[i] = std::abs(value.numbers[i]);
  for (Slot q : kSlots) {
    const double variance = value[CovarianceField(q, q)];
    rounding[DensityField(q)] += variance;
    for (Slot p : kSlots) {
      if (p >= q) break;
      rounding[CovarianceField(p, q)] = std::sqrt(value[CovarianceField(p, p)] * variance);
    }
  }
  for (double& size : rounding.numbers) size = kRelativeRounding * size + kAbsoluteRounding;
  return rounding;
}

// Fills in the first kFields fields.
template <int kFields>
Evidence JackknifeOf(const Table& total, int length, ReplicatedAnswer& result) {
  Answer& answer = result.answer;
  if (total.cells.empty() || total.cells.front().scale == kNoWeight ||
      total.channels[0] < kLeastWeight) {
    result = {.answer = {.weights = answer.weights}};
    return {};
  }
  Moments moments;
  const auto read = [&](int variant, Fields& fields) {
    ReadMoments(total, variant, moments);
    if constexpr (kFields == kFieldCount) {
      fields = AllFieldsOf(moments, length, answer.weights);
    } else {
      SetPaperFields(moments, length, answer.weights, fields);
    }
  };
  read(0, answer.value);
  const int replicates = total.variants - 2;
  // The replicates are built in place, because a copy would wait for each eigenvalue in turn.
  for (int k = 0; k < replicates; ++k) read(k + 1, result.replicates[k]);
  std::fill(result.replicates.begin() + replicates, result.replicates.end(), answer.value);
  const Fields variance = VarianceOf<kFields>(result);

  Evidence evidence = {.samples = std::numeric_limits<double>::infinity()};
  if (const double noise = total.cells.front().variance; noise > 0) {
    evidence.samples = total.channels[0] * total.channels[0] / noise;
  }
  Fields filled;
  read(total.variants - 1, filled);
  // The last variant adds up the imagined samples, but chance would add them in quadrature.
  const Unseen& unseen = total.cells.front().unseen;
  const double to_quadrature = unseen.total > 0 ? std::sqrt(unseen.heaviest / unseen.total) : 0;
  const Fields rounding = RoundingOf(answer.value);
  for (int i = 0; i < kFields; ++i) {
    const double shift = to_quadrature * (filled.numbers[i] - answer.value.numbers[i]);
    if (std::abs(shift) > rounding.numbers[i]) evidence.unseen_shift.numbers[i] = shift;
    answer.error.numbers[i] = std::sqrt(variance.numbers[i]);
    if (answer.error.numbers[i] == 0 || answer.error.numbers[i] > rounding.numbers[i]) continue;
    answer.error.numbers[i] = 0;
    for (Fields& replicate : result.replicates) replicate.numbers[i] = answer.value.numbers[i];
  }
  return evidence;
}

}  // namespace

Evidence Jackknife(const Table& total, int length, ReplicatedAnswer& result) {
  const auto beyond_the_paper = [](Slot q) { return q > Slot::kHeight; };
  return total.sizes > 0 || std::ranges::any_of(total.known, beyond_the_paper)
             ? JackknifeOf<kFieldCount>(total, length, result)
             : JackknifeOf<kPaperFieldCount>(total, length, result);
}

}  // namespace permea
