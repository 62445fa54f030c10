// The weights of directed walks: b, w and y, and the weight a of a vertex above the interface.
//
// A directed walk takes steps (1, 1) and (1, -1) from the origin, and ends in or above the
// interface. Its weight is a^(n - v - m) b^v w^m y^h.
#ifndef PERMEA_CORE_DIRECTED_WEIGHTS_H_
#define PERMEA_CORE_DIRECTED_WEIGHTS_H_

#include <array>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/model/slots.h"

namespace permea {

enum class DirectedWeight { kA, kB, kW, kY };
inline constexpr std::array kDirectedWeights = {DirectedWeight::kA, DirectedWeight::kB,
                                                DirectedWeight::kW, DirectedWeight::kY};

// Each weight must have passed CheckDirectedWeight().
struct DirectedWeights {
  Weights weights = kUnitWeights;
  double above = 1;

  double& operator[](DirectedWeight weight);
};

// Returns "a", "b", "w" or "y".
absl::string_view DirectedWeightName(DirectedWeight weight);
absl::StatusOr<DirectedWeight> ParseDirectedWeightName(absl::string_view name);

// Accepts kSmallestWeight to kLargestWeight, and b = 0.
absl::Status CheckDirectedWeight(DirectedWeight weight, double value);

}  // namespace permea

#endif  // PERMEA_CORE_DIRECTED_WEIGHTS_H_
