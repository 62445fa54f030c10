#include "core/model/quantities.h"

#include <charconv>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"

namespace permea {

absl::string_view QuantityName(Quantity q) { return PerQuantity<const char*>{"v", "m", "h"}[q]; }

absl::string_view WeightName(Quantity q) { return PerQuantity<const char*>{"b", "w", "y"}[q]; }

absl::StatusOr<Quantity> ParseWeightName(absl::string_view name) {
  for (Quantity q : kQuantities) {
    if (name == WeightName(q)) return q;
  }
  return absl::InvalidArgumentError(absl::StrCat(
      "there is no weight \"", absl::Utf8SafeCEscape(name.substr(0, 64)), "\"; use b, w or y"));
}

absl::Status CheckWeight(Quantity q, double weight) {
  const bool may_be_zero = q == Quantity::kBelow;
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
