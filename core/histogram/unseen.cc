#include "core/histogram/unseen.h"

#include <cmath>
#include <initializer_list>
#include <vector>

#include "core/histogram/geometry.h"

namespace permea {
namespace {

// The part of a raw second moment below which a variance is rounding.
constexpr double kVarianceRounding = 1e-13;

// Returns the first of the steps from `mean` to a value that the bin's walks can have, or 0.
int FirstPossibleStep(const Model& model, const BinLayout& layout, const Counts& bin, Slot q,
                      double mean, std::initializer_list<int> steps) {
  for (int step : steps) {
    PerSlot<std::optional<int>> fixed;
    fixed[q] = std::lround(mean) + step;
    if (HoldsWalks(model, layout, bin, fixed)) return step;
  }
  return 0;
}

// Moves the fixed quantities that do not vary to another value, and with `borrowed`, the others to
// a possible one. Steps go up to 2, the vertices of the shortest excursion.
UnitSample WithShiftedFixedCounts(const Model& model, const BinLayout& layout, const Counts& bin,
                                  const UnitSample& mean, bool borrowed) {
  const std::vector<Slot> fixed = model.WithRole(Role::kFixed);
  const int count = static_cast<int>(fixed.size());
  std::array<int, kSlotCount> steps{};
  for (int i = 0, square = 1 + count; i < count; square += count - i, ++i) {
    const double value = mean[1 + i];
    if (mean[square] - value * value <= kVarianceRounding * mean[square]) {
      steps[i] = FirstPossibleStep(model, layout, bin, fixed[i], value, {1, -1, 2, -2});
    } else if (borrowed) {
      steps[i] = FirstPossibleStep(model, layout, bin, fixed[i], value, {0, 1, -1, 2, -2});
    }
  }

  UnitSample sample = mean;
  for (int i = 0, product = 1 + count; i < count; ++i) {
    sample[1 + i] += steps[i];
    for (int j = i; j < count; ++j, ++product) {
      sample[product] += steps[i] * mean[1 + j] + steps[j] * mean[1 + i] + steps[i] * steps[j];
    }
  }
  return sample;
}

}  // namespace

UnitSample MeanSample(const double* sums, int channels, int stride) {
  UnitSample mean{};
  for (int channel = 0; channel < channels; ++channel) {
    mean[channel] = sums[channel * stride] / sums[0];
  }
  return mean;
}

std::optional<UnitSample> SampleWithOtherValue(const Model& model, const BinLayout& layout,
                                               const Counts& bin, const UnitSample& mean) {
  const UnitSample sample = WithShiftedFixedCounts(model, layout, bin, mean, /*borrowed=*/false);
  return sample == mean ? std::nullopt : std::optional(sample);
}

UnitSample BorrowedSample(const Model& model, const BinLayout& layout, const Counts& bin,
                          const UnitSample& neighbour) {
  return WithShiftedFixedCounts(model, layout, bin, neighbour, /*borrowed=*/true);
}

}  // namespace permea
