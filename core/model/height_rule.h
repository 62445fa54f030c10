// How the height follows from the endpoint's signed distance x from the interface.
#ifndef PERMEA_CORE_MODEL_HEIGHT_RULE_H_
#define PERMEA_CORE_MODEL_HEIGHT_RULE_H_

#include <array>

#include "absl/strings/string_view.h"

namespace permea {

enum class HeightRule {
  kClamped,   // max(0, x)
  kAbsolute,  // |x|
  kSigned,    // x
  kAbove,     // x, counting only the walks with x >= 0
};

inline absl::string_view HeightRuleName(HeightRule rule) {
  constexpr std::array kNames = {"clamped", "absolute", "signed", "above"};
  return kNames[static_cast<int>(rule)];
}

// Under kAbove the caller must also leave out walks with a negative distance. Every rule leaves a
// count that is not negative as it is.
constexpr int HeightOf(HeightRule rule, int distance) {
  if (distance >= 0 || rule == HeightRule::kSigned) return distance;
  return rule == HeightRule::kAbsolute ? -distance : 0;
}

}  // namespace permea

#endif  // PERMEA_CORE_MODEL_HEIGHT_RULE_H_
