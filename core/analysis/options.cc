#include "core/analysis/options.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "absl/strings/str_cat.h"
#include "core/analysis/ladder.h"
#include "core/base/status_macros.h"

namespace permea {
namespace {

absl::Status CheckLengths(const CriticalOptions& options) {
  if (options.longest.has_value() && !options.lengths.empty()) {
    return absl::InvalidArgumentError(
        "both the lengths and the longest length are given; give one or the other");
  }
  if (options.longest.value_or(kShortestRung) < kShortestRung) {
    return absl::InvalidArgumentError(absl::StrCat("the analysis compares finite lengths from ",
                                                   kShortestRung,
                                                   " up; give a longer one, or leave it out"));
  }
  if (options.lengths.size() > kMostAnalysedLengths) {
    return absl::InvalidArgumentError(absl::StrCat("an analysis takes at most ",
                                                   kMostAnalysedLengths,
                                                   " lengths; give fewer, or leave them out"));
  }
  for (int length : options.lengths) {
    if (length < 1 || length % 2 != options.lengths.front() % 2) {
      return absl::InvalidArgumentError(
          "the lengths must be finite and positive, and all even or all odd, since the two lie on "
          "different curves; give even lengths, or leave them out");
    }
  }
  return absl::OkStatus();
}

absl::Status CheckCollapse(const CollapseOptions& given, const WeightRange& range,
                           const OrderParameter& q) {
  const double weight = given.critical_weight.value_or(range.low);
  if (!(weight >= range.low && weight <= range.high)) {
    return absl::InvalidArgumentError(
        "the critical value that is given for the collapse lies outside the range; give one inside "
        "it, or widen the range");
  }
  for (double exponent : {given.phi.value_or(1), given.nu.value_or(1)}) {
    if (exponent > 0 && exponent <= 2) continue;
    return absl::InvalidArgumentError(
        absl::StrCat("an exponent of a collapse cannot be ", exponent,
                     "; give one above 0 and up to 2, or leave it to the fit"));
  }
  if (given.nu.has_value() && !q.is_size) {
    return absl::InvalidArgumentError(
        absl::StrCat("a collapse of ", q.name,
                     " has no exponent nu; leave it out, or take a size as the order parameter"));
  }
  return absl::OkStatus();
}

}  // namespace

OrderParameter CriticalOptions::OrderParameterFor(const Model& model, const Path& path) const {
  if (order_parameter.has_value()) return *order_parameter;
  const OrderParameter varied = OrderParameter::Density(model, path.slot);
  if (varied.IsExtensive() && model.sized()) return OrderParameter::Size(model, Field::kR2);
  const bool along_b = &model.quantity(path.slot) == &kVerticesBelow;
  return along_b && CountsInterface(model) ? OrderParameter::Density(model, Slot::kInterface)
                                           : varied;
}

absl::Status CheckCriticalOptions(const CriticalOptions& options, const Model& model,
                                  const Path& path) {
  const auto& [low, high] = options.range;
  for (double end : {low, high}) {
    if (path.kind == Path::Kind::kWeight) PERMEA_RETURN_IF_ERROR(model.CheckWeight(path.slot, end));
  }
  if (high - low <= 1e-6 * path.Unit(high)) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the range of ", path.Name(model), " from ", FormatWeight(low), " to ", FormatWeight(high),
        " is empty or too narrow; give a low end below the high end"));
  }
  if (options.collapse.has_value()) {
    PERMEA_RETURN_IF_ERROR(
        CheckCollapse(*options.collapse, options.range, options.OrderParameterFor(model, path)));
  }
  return CheckLengths(options);
}

absl::StatusOr<std::vector<int>> AnalysedLengths(const CriticalOptions& options,
                                                 std::vector<int> kept) {
  if (!options.lengths.empty()) {
    const std::set<int> lengths(options.lengths.begin(), options.lengths.end());
    return std::vector<int>(lengths.begin(), lengths.end());
  }
  std::erase_if(kept, [&](int length) { return length > options.longest.value_or(length); });
  std::vector<int> ladder = ChooseLadder(kept);
  if (!ladder.empty()) return ladder;
  return absl::NotFoundError(absl::StrCat(
      "the analysis needs even lengths from ", kShortestRung,
      " up, and none has data; run a job that keeps some, or wait for its first samples"));
}

}  // namespace permea
