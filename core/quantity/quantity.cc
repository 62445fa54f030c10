#include "core/quantity/quantity.h"

#include <algorithm>
#include <charconv>

#include "absl/strings/str_cat.h"

namespace permea {

int QuantityDefinition::LargestIncrement() const {
  int largest = 0;
  for (bool polar : {false, true}) {
    for (Step step : KindsOfStep(polar)) largest = std::max(largest, increment(step));
  }
  return largest;
}

bool QuantityDefinition::DependsOnSide() const {
  return is_height() || std::ranges::any_of(KindsOfStep(false), [this](Step step) {
           return increment(step) != increment({-step.side, step.turns});
         });
}

bool QuantityDefinition::DependsOnInterface() const {
  return is_height() || std::ranges::any_of(KindsOfStep(false), [this](Step step) {
           return increment(step) != increment({0, step.turns});
         });
}

absl::Status QuantityDefinition::CheckWeight(double value, bool allow_zero) const {
  const bool may_be_zero = allow_zero || zero_meaning != nullptr;
  if ((value >= kSmallestWeight && value <= kLargestWeight) || (may_be_zero && value == 0)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrCat(
      weight, " = ", FormatWeight(value), " is not a valid weight; use a number from 1e-6 to 1e6",
      may_be_zero ? ", or 0" : "",
      zero_meaning != nullptr ? absl::StrCat(" for ", zero_meaning) : ""));
}

std::string FormatWeight(double weight) {
  std::array<char, 32> text;
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), weight).ptr};
}

}  // namespace permea
