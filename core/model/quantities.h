// The three things that a model can count about a walk, and their weights.
#ifndef PERMEA_CORE_MODEL_QUANTITIES_H_
#define PERMEA_CORE_MODEL_QUANTITIES_H_

#include <array>
#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace permea {

enum class Slot {
  kBelow,      // v, the vertices below the interface; weight b
  kInterface,  // m, the vertices in it; weight w
  kHeight,     // h, the endpoint's height; weight y
};
inline constexpr std::array kSlots = {Slot::kBelow, Slot::kInterface,
                                           Slot::kHeight};

template <typename T>
struct PerSlot {
  T below{};
  T interface {};
  T height{};

  constexpr T& operator[](Slot q) {
    return q == Slot::kBelow ? below : q == Slot::kInterface ? interface : height;
  }
  constexpr const T& operator[](Slot q) const {
    return q == Slot::kBelow ? below : q == Slot::kInterface ? interface : height;
  }
  friend bool operator==(const PerSlot&, const PerSlot&) = default;
};

using Counts = PerSlot<int>;
using Weights = PerSlot<double>;

inline constexpr Weights kUnitWeights = {1, 1, 1};
inline constexpr double kSmallestWeight = 1e-6;
inline constexpr double kLargestWeight = 1e6;

// "v", "m" or "h".
absl::string_view QuantityName(Slot q);
// "b", "w" or "y".
absl::string_view WeightName(Slot q);
absl::StatusOr<Slot> ParseWeightName(absl::string_view name);

// Accepts kSmallestWeight to kLargestWeight, and b = 0.
absl::Status CheckWeight(Slot q, double weight);

// The shortest text that reads back as the same number.
std::string FormatWeight(double weight);

// How the height follows from the endpoint's signed distance x from the interface.
enum class HeightRule {
  kClamped,   // max(0, x)
  kAbsolute,  // |x|
  kSigned,    // x
  kAbove,     // x, counting only the walks with x >= 0
};

absl::string_view HeightRuleName(HeightRule rule);

// Under kAbove the caller must also leave out walks with a negative distance.
constexpr int HeightOf(HeightRule rule, int distance) {
  if (distance >= 0 || rule == HeightRule::kSigned) return distance;
  return rule == HeightRule::kAbsolute ? -distance : 0;
}

}  // namespace permea

#endif  // PERMEA_CORE_MODEL_QUANTITIES_H_
