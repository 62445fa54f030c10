#include "core/model/quantities.h"

#include <charconv>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"

namespace permea {

absl::string_view QuantityName(Slot q) { return PerSlot<const char*>{"v", "m", "h"}[q]; }

absl::string_view WeightName(Slot q) { return PerSlot<const char*>{"b", "w", "y"}[q]; }

absl::StatusOr<Slot> ParseWeightName(absl::string_view name) {
  for (Slot q : kSlots) {
    if (name == WeightName(q)) return q;
  }
  return absl::InvalidArgumentError(absl::StrCat(
      "there is no weight \"", absl::Utf8SafeCEscape(name.substr(0, 64)), "\"; use b, w or y"));
}

absl::Status CheckWeight(Slot q, double weight) {
  const bool may_be_zero = q == Slot::kBelow;
  if ((weight >= kSmallestWeight && weight <= kLargestWeight) || (may_be_zero && weight == 0)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      absl::StrCat(WeightName(q), " = ", FormatWeight(weight),
                   " is not a valid weight; use a number from 1e-6 to 1e6",
                   may_be_zero ? ", or 0 for an impermeable surface" : ""));
}

std::string FormatWeight(double weight) {
  std::array<char, 32> text;
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), weight).ptr};
}

absl::string_view HeightRuleName(HeightRule rule) {
  constexpr std::array kNames = {"clamped", "absolute", "signed", "above"};
  return kNames[static_cast<int>(rule)];
}

}  // namespace permea
