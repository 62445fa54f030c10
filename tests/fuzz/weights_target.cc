// The values of flags, and the models and focus boxes that are made of them.

#include <algorithm>
#include <cmath>

#include "absl/strings/str_split.h"
#include "client/cli/input/values.h"
#include "core/model/focus.h"
#include "tests/fuzz/target.h"

namespace permea::fuzz {
namespace {

// Larger grids run the same lines, only for longer.
constexpr int kLargestGrid = 2000;

bool TryRange(const std::string& text, const std::string& weight) {
  const absl::StatusOr<cli::Range> range = cli::ParseRange(text);
  if (!Accepted(range.status())) return false;
  const Model full = *Model::Create({.name = "full"});
  if (const auto focus = MakeFocus(full, {{weight, {range->low, range->high}}});
      Accepted(focus.status())) {
    const Slot q = *ParseWeightName(weight);
    for (double value : SpreadOver((*focus)[q], 5)) {
      Require(std::isfinite(value) && value >= 0, "a focus spreads over finite weights");
    }
  }
  if (range->count > kLargestGrid) return true;
  const absl::StatusOr<std::vector<double>> points = cli::Points(*range);
  if (!Accepted(points.status())) return true;
  Require(std::ssize(*points) == range->count, "a grid has COUNT points");
  for (double point : *points) {
    Require(
        point >= std::min(range->low, range->high) && point <= std::max(range->low, range->high),
        "a grid stays between its ends");
  }
  return true;
}

bool TryFixing(const std::string& text, const std::string& weight) {
  const absl::StatusOr<double> number = cli::ParseNumber(text);
  if (!Accepted(number.status())) return false;
  const absl::StatusOr<Model> model = Model::Create({.name = "full", .fixed = {{weight, *number}}});
  if (Accepted(model.status())) {
    const std::string key = model->Key();
    Require(*cli::ParseNumber(key.substr(key.rfind('=') + 1)) == *number,
            "a model's key holds its fixed weight exactly");
  }
  return true;
}

bool TryAmounts(const std::string& text) {
  const absl::StatusOr<double> seconds = cli::ParseDuration(text);
  const absl::StatusOr<double> positive = cli::ParsePositive(text);
  for (const absl::StatusOr<double>& amount : {seconds, positive}) {
    if (Accepted(amount.status()))
      Require(*amount > 0 && std::isfinite(*amount), "an amount is one");
  }
  const absl::StatusOr<uint64_t> count = cli::ParseCount(text);
  if (Accepted(count.status())) {
    Require(std::abs(*cli::ParseNumber(text) - static_cast<double>(*count)) <= 0x1p-52 * *count,
            "a count is the number that was written");
  }
  if (const auto size = cli::ParseSize(text); Accepted(size.status())) {
    Require(*size > 0 && static_cast<uint64_t>(*size) == *count, "a size is a count above 0");
  }
  return seconds.ok();
}

bool RunWeights(const std::string& input) {
  const std::vector<std::string> items = absl::StrSplit(input, ',');
  bool accepted = true;
  bool small = true;
  for (const std::string& item : items) {
    const auto assignment = cli::ParseAssignment(item);
    const auto& [weight, text] =
        Accepted(assignment.status()) ? *assignment : std::pair(std::string("b"), item);
    const bool is_range = TryRange(text, weight);
    const bool is_number = TryFixing(text, weight);
    accepted &= TryAmounts(text) || is_range || is_number;
    small &= !is_range || cli::ParseRange(text)->count <= kLargestGrid;
  }
  if (small) {
    const absl::StatusOr<std::vector<double>> values = cli::ParseValues(items);
    if (Accepted(values.status())) Require(values->size() >= items.size(), "each item has a value");
  }
  return accepted;
}

std::vector<std::string> WeightSeeds() {
  return {"1.5",        "0,1e-6,1e6", "0.5:4:8",     "0.25:8:11:log",        "4:1:3,+7",
          "w=6,y=0.25", "b=0:8",      "y = 1e-3:2",  "18446744073709551615", "1d2h30m",
          "500ms",      "nan,-inf",   "1:2:1000000", "1e-300:1e300:9:log"};
}

}  // namespace

Target targets::weights() { return {RunWeights, WeightSeeds}; }

}  // namespace permea::fuzz
