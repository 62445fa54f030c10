#include "core/thermo/sums/powers.h"

#include <algorithm>

#include "core/thermo/sums/table.h"

namespace permea {

int BitsThatMatter(absl::Span<const double> weights) {
  constexpr int kBitsAtUnitWeights = 46;
  constexpr int kMostBits = 80;
  double highest = 1;
  double lowest = 1;
  for (double weight : weights) {
    highest = std::max(highest, weight);
    if (weight > 0) lowest = std::min(lowest, weight);
  }
  // Weights that differ widely make defects rare, and a covariance can rest on two of them.
  const double rarity = highest / lowest;
  return std::min(kMostBits, kBitsAtUnitWeights + ExponentOf(rarity * rarity));
}

void Powers::Raise(double weight) {
  Power* power_of = powers_.data() - lowest_;
  const int highest = lowest_ + static_cast<int>(powers_.size()) - 1;
  power_of[0] = {1, 0};
  if (weight == 0) {
    std::fill_n(power_of + 1, highest, Power{1, kNoWeight});
    return;
  }
  for (int direction : {1, -1}) {
    const double step = direction > 0 ? weight : 1 / weight;
    const int last = direction > 0 ? highest : lowest_;
    double power = 1;  // in units of 2^unit
    int unit = 0;
    for (int place = direction; place != last + direction; place += direction) {
      power *= step;
      const int exponent = ExponentOf(power);
      power_of[place] = {power * TwoToThe(-exponent), unit + exponent};
      if (place % 32 == 0) {  // 32 steps of the largest weight stay in range
        power = power_of[place].mantissa;
        unit += exponent;
      }
    }
  }
}

}  // namespace permea
