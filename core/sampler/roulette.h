// Russian roulette in integers.
#ifndef PERMEA_CORE_SAMPLER_ROULETTE_H_
#define PERMEA_CORE_SAMPLER_ROULETTE_H_

#include <array>
#include <cmath>
#include <cstdint>

#include "core/sampler/ticks.h"

namespace permea {

// A walk at or above its target weight always survives, unchanged. A lighter one survives with
// some chance, and then gains the reciprocal factor, which brings it to within 5% of its target.
// Expected weight is conserved to 2^-60 of the target, and a walk lighter than that is dropped.
class Roulette {
 public:
  // Chances are in units of 2^-kChanceBits, so that those of eight children can be added up.
  static constexpr int kChanceBits = 60;

  Roulette() {
    for (int i = 0; i < kOutcomes; ++i) {
      const int shortfall = i < kOutcomes / 2 ? 0 : (kOutcomes - i) << kCoarseBits;
      gains_[i] = shortfall;
      chances_[i] =
          std::llround(std::exp2(kChanceBits - static_cast<double>(shortfall) / kTicksPerOctave));
    }
  }

  // `surplus` is the walk's weight over its target.
  uint64_t Chance(WrappedTicks surplus) const { return chances_[surplus >> kCoarseBits]; }
  WrappedTicks Gain(WrappedTicks surplus) const { return gains_[surplus >> kCoarseBits]; }

 private:
  static constexpr int kCoarseBits = 4;  // keeps the part in use within a few cache lines
  static constexpr int kOutcomes = 1 << (16 - kCoarseBits);

  std::array<uint64_t, kOutcomes> chances_;
  std::array<WrappedTicks, kOutcomes> gains_;
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_ROULETTE_H_
