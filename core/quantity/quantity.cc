#include "core/quantity/quantity.h"

#include <algorithm>
#include <charconv>

#include "absl/strings/str_cat.h"

namespace permea {

int QuantityDefinition::Largest(int length) const {
  if (is_height()) return length;
  return length * increment(std::ranges::max(kKindsOfStep, {}, increment));
}

bool QuantityDefinition::DependsOnTurns() const {
  return !is_height() && std::ranges::any_of(kKindsOfStep, [this](Step step) {
    return increment(step) != increment({step.side, !step.turns});
  });
}

bool QuantityDefinition::DependsOnSide() const {
  return is_height() || std::ranges::any_of(kKindsOfStep, [this](Step step) {
           return increment(step) != increment({-step.side, step.turns});
         });
}

absl::Status QuantityDefinition::CheckWeight(double value) const {
  const bool may_be_zero = zero_meaning != nullptr;
  if ((value >= kSmallestWeight && value <= kLargestWeight) || (may_be_zero && value == 0)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrCat(
      weight, " = ", FormatWeight(value), " is not a valid weight; use a number from 1e-6 to 1e6",
      may_be_zero ? absl::StrCat(", or 0 for ", zero_meaning) : ""));
}

std::string FormatWeight(double weight) {
  std::array<char, 32> text;
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), weight).ptr};
}

}  // namespace permea
