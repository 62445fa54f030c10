// The kernel's weights are logarithms in fixed point, in ticks of 1/256 of a factor of two.
//
// A product of weights is then an exact sum of integers, and nothing overflows at any length.
#ifndef PERMEA_CORE_SAMPLER_GUIDE_TICKS_H_
#define PERMEA_CORE_SAMPLER_GUIDE_TICKS_H_

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>

namespace permea {

inline constexpr int kTickBits = 8;
inline constexpr int kTicksPerOctave = 1 << kTickBits;
inline constexpr double kLogPerTick = std::numbers::ln2 / kTicksPerOctave;

// Converts a natural logarithm to ticks. Only a forged guide reaches the bound, or gives NaN.
inline int32_t ToTicks(double log) {
  constexpr double kLargestLog = 1e6;
  const double bounded = log < kLargestLog ? std::max(log, -kLargestLog) : kLargestLog;
  return static_cast<int32_t>(std::floor(bounded / kLogPerTick + 0.5));
}

// Turns ticks into the ratio that they stand for, correct to the last bit or so. The ratio means
// nothing outside the range of a double.
class TickRatios {
 public:
  TickRatios() {
    for (int i = 0; i < kTicksPerOctave; ++i) {
      fractions_[i] = std::bit_cast<int64_t>(std::exp2(static_cast<double>(i) / kTicksPerOctave));
    }
  }

  double operator()(int32_t ticks) const {
    constexpr uint64_t kOctave = uint64_t{1} << 52;  // in the bits of a double
    return std::bit_cast<double>(fractions_[ticks & (kTicksPerOctave - 1)] +
                                 (ticks >> kTickBits) * kOctave);
  }

 private:
  std::array<int64_t, kTicksPerOctave> fractions_;
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_GUIDE_TICKS_H_
