#include "core/directed/weights.h"

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"

namespace permea {
namespace {

// Requires a weight other than a.
Slot ConjugateOf(DirectedWeight weight) { return kSlots[static_cast<int>(weight) - 1]; }

}  // namespace

double& DirectedWeights::operator[](DirectedWeight weight) {
  return weight == DirectedWeight::kA ? above : weights[ConjugateOf(weight)];
}

absl::string_view DirectedWeightName(DirectedWeight weight) {
  return weight == DirectedWeight::kA ? "a" : kUsualQuantities[ConjugateOf(weight)]->weight;
}

absl::StatusOr<DirectedWeight> ParseDirectedWeightName(absl::string_view name) {
  for (DirectedWeight weight : kDirectedWeights) {
    if (name == DirectedWeightName(weight)) return weight;
  }
  return absl::InvalidArgumentError(absl::StrCat("directed walks have no weight \"",
                                                 absl::Utf8SafeCEscape(name.substr(0, 64)),
                                                 "\"; use a, b, w or y"));
}

absl::Status CheckDirectedWeight(DirectedWeight weight, double value) {
  if (weight != DirectedWeight::kA)
    return kUsualQuantities[ConjugateOf(weight)]->CheckWeight(value);
  if (value >= kSmallestWeight && value <= kLargestWeight) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(
      "a = ", FormatWeight(value), " is not a valid weight; use a number from 1e-6 to 1e6"));
}

}  // namespace permea
