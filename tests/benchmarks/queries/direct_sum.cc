#include "tests/benchmarks/queries/direct_sum.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>

#include "core/model/bin_layout.h"

namespace permea {

DirectSum::DirectSum(const Model& model, const Tally& tally) {
  const BinLayout layout(model, tally.length);
  double tours = 0;
  for (const Tally::Batch& batch : tally.batches) tours += batch.tours;
  for (const Tally::Batch& batch : tally.batches) {
    std::map<std::array<int, 3>, double> counts;
    layout.ForEach([&](int64_t index, const Counts& bin) {
      const double count = std::ldexp(batch.sums[index], tally.exponents[index]) / tours;
      if (count == 0) return;
      counts[{bin.below, bin.interface, bin.height}] += layout.folded() ? count / 2 : count;
      if (!layout.folded()) return;
      const int above = tally.length - bin.below - bin.interface;
      counts[{above, bin.interface, HeightOf(model.height_rule(), -bin.height)}] += count / 2;
    });
    std::vector<Bin>& bins = batches_.emplace_back(Batch{batch.tours / tours}).bins;
    for (const auto& [at, count] : counts) bins.push_back({{at[0], at[1], at[2]}, std::log(count)});
    terms_.resize(std::max(terms_.size(), bins.size()));
  }
}

double DirectSum::LogSumExp(const Batch& batch, const Weights& logs) {
  double largest = -std::numeric_limits<double>::infinity();
  for (size_t i = 0; i < batch.bins.size(); ++i) {
    const auto& [counts, log_count] = batch.bins[i];
    terms_[i] = log_count + counts.below * logs.below + counts.interface * logs.interface +
                counts.height * logs.height;
    largest = std::max(largest, terms_[i]);
  }
  double sum = 0;
  for (size_t i = 0; i < batch.bins.size(); ++i) sum += std::exp(terms_[i] - largest);
  return largest + std::log(sum);
}

Estimate DirectSum::LogZ(const Weights& weights) {
  const Weights logs = {std::log(weights.below), std::log(weights.interface),
                        std::log(weights.height)};
  std::vector<double> parts;
  parts.reserve(batches_.size());
  for (const Batch& batch : batches_) parts.push_back(LogSumExp(batch, logs));
  const double largest = *std::max_element(parts.begin(), parts.end());
  double z = 0;
  for (double part : parts) z += std::exp(part - largest);

  double variance = 0;
  for (size_t k = 0; k < parts.size(); ++k) {
    const double share = batches_[k].share;
    variance += std::pow(std::exp(parts[k] - largest) / z - share, 2) / (1 - share);
  }
  return {largest + std::log(z), std::sqrt(variance)};
}

}  // namespace permea
