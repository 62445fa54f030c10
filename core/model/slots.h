// A model counts up to three quantities, and keeps each in a slot. Bins, tallies, reweighting and
// the analysis work on slots, and ask the model only for their names.
#ifndef PERMEA_CORE_MODEL_SLOTS_H_
#define PERMEA_CORE_MODEL_SLOTS_H_

#include <array>

#include "core/quantity/height.h"
#include "core/quantity/vertices_below.h"
#include "core/quantity/vertices_in_interface.h"

namespace permea {

enum class Slot {
  kFirst,
  kSecond,
  kThird,
  // These say what the paper's models keep in each.
  kBelow = kFirst,
  kInterface = kSecond,
  kHeight = kThird,
};
inline constexpr std::array kSlots = {Slot::kFirst, Slot::kSecond, Slot::kThird};

// A value for each slot. The members are named after the paper's quantities, so code that serves
// any model indexes by Slot instead.
template <typename T>
struct PerSlot {
  T below{};
  T interface {};
  T height{};

  constexpr T& operator[](Slot q) {
    return q == Slot::kFirst ? below : q == Slot::kSecond ? interface : height;
  }
  constexpr const T& operator[](Slot q) const {
    return q == Slot::kFirst ? below : q == Slot::kSecond ? interface : height;
  }
  friend bool operator==(const PerSlot&, const PerSlot&) = default;
};

using Counts = PerSlot<int>;
using Weights = PerSlot<double>;
using Quantities = PerSlot<const QuantityDefinition*>;

inline constexpr Weights kUnitWeights = {1, 1, 1};
inline constexpr Quantities kPaperQuantities = {&kVerticesBelow, &kVerticesInInterface,
                                                &kEndpointHeight};

}  // namespace permea

#endif  // PERMEA_CORE_MODEL_SLOTS_H_
