// Internal to core/thermo: the powers of a weight, far beyond the range of a double, and which
// terms are too light to add.
#ifndef PERMEA_CORE_THERMO_SUMS_POWERS_H_
#define PERMEA_CORE_THERMO_SUMS_POWERS_H_

#include <bit>
#include <cstdint>
#include <vector>

#include "absl/types/span.h"

namespace permea {

// Library calls would cost more than the rest of a term. Both are for normal numbers only.
inline double TwoToThe(int exponent) {
  return std::bit_cast<double>(int64_t{exponent + 1023} << 52);
}
inline int ExponentOf(double positive) {
  return static_cast<int>(std::bit_cast<int64_t>(positive) >> 52) - 1023;
}

// Returns how many powers of two below another a term must be, at these weights, to be left out of
// their sum while fields keep ten digits.
int BitsThatMatter(absl::Span<const double> weights);

// The number mantissa 2^exponent, with the mantissa in [1, 2). The exponent of zero is kNoWeight.
struct Power {
  double mantissa;
  int32_t exponent;
};

class Powers {
 public:
  // Requires lowest <= 0 <= highest.
  Powers(int lowest, int highest) : lowest_(lowest), powers_(highest - lowest + 1) {}

  void Raise(double weight);
  const Power& operator[](int place) const { return powers_[place - lowest_]; }

 private:
  int lowest_;
  std::vector<Power> powers_;
};

}  // namespace permea

#endif  // PERMEA_CORE_THERMO_SUMS_POWERS_H_
