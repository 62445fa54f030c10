#include "core/exact/walk_counts.h"

#include <cmath>
#include <vector>

#include "core/model/bin_layout.h"

namespace permea {

int64_t SizeDivisor(const Lattice& lattice, const WalkClass& walk) {
  const int64_t vertices = walk.length + 1;
  return lattice.SquaredBond() * (walk.sum == kSizeCount ? vertices * vertices : 1);
}

Tally ExactTally(const Model& model, int length, const WalkCounts& counts) {
  const BinLayout layout(model, length);
  const std::vector<Slot> fixed = model.WithRole(Role::kFixed);
  const int channels = ChannelCount(model);

  // Two fixed weights of 1e6 on a walk of 28 steps pass the range of a double.
  std::vector<long double> sums(layout.size() * channels);
  for (const auto& [walk, number] : counts) {
    if (walk.length != length) continue;
    Counts amounts = walk.counts();
    amounts.height = HeightOf(model.height_rule(), walk.distance);
    long double weight = number;
    for (Slot q : fixed) {
      weight *= std::pow(static_cast<long double>(model.fixed_weights()[q]), amounts[q]);
    }
    const int64_t bin = layout.Index(layout.BinOf(walk.counts()));
    long double* channel = &sums[bin * channels];
    if (walk.sum > 0) {
      channel[channels - kSizeCount + walk.sum - 1] += weight / SizeDivisor(model.lattice(), walk);
      continue;
    }
    *channel++ += weight;
    for (Slot q : fixed) *channel++ += weight * amounts[q];
    for (size_t i = 0; i < fixed.size(); ++i) {
      for (size_t j = i; j < fixed.size(); ++j) {
        *channel++ += weight * amounts[fixed[i]] * amounts[fixed[j]];
      }
    }
  }

  Tally tally = {.length = length, .exact = true};
  Tally::Batch& batch = tally.batches.emplace_back();
  batch.tours = 1;
  for (size_t first = 0; first < sums.size(); first += channels) {
    const int exponent = sums[first] > 0 ? std::ilogb(sums[first]) : 0;
    tally.exponents.push_back(exponent);
    for (int channel = 0; channel < channels; ++channel) {
      batch.sums.push_back(static_cast<double>(std::ldexp(sums[first + channel], -exponent)));
    }
  }
  return tally;
}

}  // namespace permea
