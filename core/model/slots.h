// A model counts up to five quantities, and keeps each in a slot. Bins, tallies, reweighting and
// the analysis work on slots, and ask the model only for their names.
#ifndef PERMEA_CORE_MODEL_SLOTS_H_
#define PERMEA_CORE_MODEL_SLOTS_H_

#include <array>
#include <cstddef>
#include <tuple>
#include <type_traits>
#include <utility>

#include "core/quantity/contacts.h"
#include "core/quantity/height.h"
#include "core/quantity/turns.h"
#include "core/quantity/vertices_below.h"
#include "core/quantity/vertices_in_interface.h"

namespace permea {

// A slot is named after the quantity that it usually holds. The height and the contacts can be in
// no other.
enum class Slot { kBelow, kInterface, kHeight, kContacts, kTurns };
inline constexpr std::array kSlots = {Slot::kBelow, Slot::kInterface, Slot::kHeight,
                                      Slot::kContacts, Slot::kTurns};
inline constexpr int kSlotCount = kSlots.size();

// Memory allows no more of a model's quantities to be binned.
inline constexpr int kMostAxes = 3;

// A value for each slot. Programs that know only the paper's three slots write {b, w, y}, and so
// the other two weights are 1 by default. A structured binding also has just those three.
template <typename T>
struct PerSlot {
  static constexpr T Default() {
    T value{};
    if constexpr (std::is_floating_point_v<T>) value = 1;
    return value;
  }

  T below{};
  T interface {};
  T height{};
  T contacts = Default();
  T turns = Default();

  constexpr T& operator[](Slot q) { return this->*kMembers[static_cast<int>(q)]; }
  constexpr const T& operator[](Slot q) const { return this->*kMembers[static_cast<int>(q)]; }
  friend bool operator==(const PerSlot&, const PerSlot&) = default;

  template <size_t kIndex>
  constexpr T& get() & {
    return (*this)[kSlots[kIndex]];
  }
  template <size_t kIndex>
  constexpr const T& get() const& {
    return (*this)[kSlots[kIndex]];
  }
  template <size_t kIndex>
  constexpr T&& get() && {
    return std::move((*this)[kSlots[kIndex]]);
  }

  static constexpr std::array kMembers = {&PerSlot::below, &PerSlot::interface, &PerSlot::height,
                                          &PerSlot::contacts, &PerSlot::turns};
};

using Counts = PerSlot<int>;
using Weights = PerSlot<double>;
using Quantities = PerSlot<const QuantityDefinition*>;

inline constexpr Weights kUnitWeights = {1, 1, 1, 1, 1};
inline constexpr Quantities kUsualQuantities = {
    &kVerticesBelow, &kVerticesInInterface, &kEndpointHeight, &kSelfContacts, &kTurningVertices};

}  // namespace permea

template <typename T>
struct std::tuple_size<permea::PerSlot<T>> : std::integral_constant<size_t, 3> {};
template <size_t kIndex, typename T>
struct std::tuple_element<kIndex, permea::PerSlot<T>> : std::type_identity<T> {};

#endif  // PERMEA_CORE_MODEL_SLOTS_H_
