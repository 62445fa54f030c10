#include "core/sampler/guide/method.h"

#include <algorithm>
#include <cmath>

#include "core/base/check.h"
#include "core/sampler/guide/ticks.h"

namespace permea {

Unit UnitSizes::Next(uint64_t units_before, uint64_t tours_before,
                     std::optional<uint64_t> tour_limit) const {
  const int round = static_cast<int>(std::min<uint64_t>(units_before / batches, 64));
  auto tours =
      static_cast<uint64_t>(std::ceil(std::min(most_tours, std::ldexp(first_tours, round))));
  if (tour_limit.has_value()) {
    // The last round shares what is left, so that the batches end up even.
    const uint64_t left = *tour_limit - std::min(*tour_limit, tours_before);
    const uint64_t batches_left = batches - units_before % batches;
    tours = std::min(tours, left / batches_left + (left % batches_left != 0));
  }
  return {units_before, tours};
}

Tally EmptyTally(const Model& model, int length, int batches,
                 const std::vector<int32_t>& importance) {
  Tally tally = {.length = length};
  // A bin's sums are kept in the power of two just below the weight of a sample.
  for (int32_t ticks : importance) tally.exponents.push_back(-ticks >> kTickBits);
  tally.batches.assign(batches,
                       {.sums = std::vector<double>(importance.size() * SumsPerBin(model))});
  return tally;
}

void AddSamples(const Unit& unit, const double* sums, int channels,
                const std::vector<int32_t>& importance, Tally& tally) {
  static const TickRatios kRatios;
  PERMEA_CHECK(tally.exponents.size() == importance.size());
  Tally::Batch& batch = tally.batches[unit.index % tally.batches.size()];
  batch.tours += unit.tours;
  for (size_t bin = 0; bin < importance.size(); ++bin) {
    // The stored exponent decides, in case the tally was begun on a machine that rounds otherwise.
    const double scale = kRatios(-importance[bin] - tally.exponents[bin] * kTicksPerOctave);
    for (size_t i = bin * channels; i < (bin + 1) * channels; ++i) batch.sums[i] += scale * sums[i];
  }
}

}  // namespace permea
