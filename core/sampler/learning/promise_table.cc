#include "core/sampler/learning/promise_table.h"

#include <algorithm>
#include <cmath>

#include "core/sampler/guide/anticipation.h"
#include "core/sampler/guide/promises.h"

namespace permea {
namespace {

// A trapped walk has no future, but it still counts at the lengths that it reaches.
constexpr double kLowestPromise = 1.0 / 8;
constexpr double kHighestPromise = 8;
// An entry's old value counts as this many walks, so that a rare pattern changes little.
constexpr double kWalksOfPrior = 8;

}  // namespace

std::vector<int8_t> ImprovedPromises(const Lattice& lattice, std::vector<int8_t> promises,
                                     absl::Span<const double> sums) {
  constexpr double kLogPerUnit = kLogPerTick * (1 << kAnticipationBits);
  const size_t class_size = PromisesInAClass(lattice);
  for (size_t first = 0; first < promises.size(); first += class_size) {
    double walks = 0;
    double children = 0;
    for (size_t entry = first; entry < first + class_size; ++entry) {
      walks += sums[2 * entry];
      children += sums[2 * entry + 1];
    }
    for (size_t entry = first; children > 0 && entry < first + class_size; ++entry) {
      // The mean promise of each class is 1, so that the promises leave the number of walks alone.
      const double measured = sums[2 * entry + 1] * walks / children;
      const double prior = kWalksOfPrior * std::exp(promises[entry] * kLogPerUnit);
      const double promise = (measured + prior) / (sums[2 * entry] + kWalksOfPrior);
      const double log = std::log(std::clamp(promise, kLowestPromise, kHighestPromise));
      promises[entry] = static_cast<int8_t>(std::lround(log / kLogPerUnit));
    }
  }
  return promises;
}

}  // namespace permea
