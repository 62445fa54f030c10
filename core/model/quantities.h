// Promised names for the slots of the paper's models, for other projects. Permea's own code asks
// the model instead.
#ifndef PERMEA_CORE_MODEL_QUANTITIES_H_
#define PERMEA_CORE_MODEL_QUANTITIES_H_

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/model/height_rule.h"
#include "core/model/slots.h"

namespace permea {

using Quantity = Slot;
template <typename T>
using PerQuantity = PerSlot<T>;
inline constexpr std::array kQuantities = {Slot::kBelow, Slot::kInterface, Slot::kHeight};

// Returns "v", "m" or "h".
inline absl::string_view QuantityName(Quantity q) { return kUsualQuantities[q]->name; }
// Returns "b", "w" or "y".
inline absl::string_view WeightName(Quantity q) { return kUsualQuantities[q]->weight; }

inline absl::StatusOr<Quantity> ParseWeightName(absl::string_view name) {
  for (Quantity q : kQuantities) {
    if (name == WeightName(q)) return q;
  }
  return absl::InvalidArgumentError("there is no such weight; use b, w or y");
}

inline absl::Status CheckWeight(Quantity q, double weight) {
  return kUsualQuantities[q]->CheckWeight(weight);
}

}  // namespace permea

#endif  // PERMEA_CORE_MODEL_QUANTITIES_H_
