#include "core/model/focus.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/model/pivoting.h"

namespace permea {

namespace {

// Returns the factor by which contacts are rarer than in a plain polymer.
double Dilution(const Model& model, int length) {
  return (length + 1.0) / std::max(1, model.sequence().CountH(length));
}

}  // namespace

// Trails have fewer contacts to gain, and so collapse later.
double DenseContactWeight(const Model& model) {
  return model.lattice().dense_contact_weight + (model.trails() ? 1.5 : 0);
}

double ReachableContactWeight(const Model& model, int length) {
  const double power = (0.5 + 200.0 / length) * Dilution(model, length);
  return std::min(kLargestWeight, std::pow(DenseContactWeight(model), power));
}

WeightRange DefaultFocus(const Model& model, Slot q, int length) {
  WeightRange range = model.quantity(q).default_focus;
  if (model.pivoted()) {
    const double high = EasyPivotWeight(model, length);
    return {std::max(range.low, std::round(1e4 * (2 - high)) / 1e4), high};
  }
  if (!model.quantity(q).is_contacts()) return range;
  const double dense = DenseContactWeight(model);
  // A protein is studied down to its ground state.
  range = absl::StrContains(model.sequence().letters(), 'P') ? WeightRange{1, 50}
                                                             : WeightRange{range.low, dense};
  const double reachable = std::max(ReachableContactWeight(model, length), std::pow(dense, 0.85));
  range.high = std::min(range.high, std::round(100 * reachable) / 100);
  return range;
}

absl::StatusOr<Focus> MakeFocus(const Model& model, const std::map<std::string, WeightRange>& given,
                                int length) {
  Focus focus;
  for (Slot q : kSlots) {
    const double fixed = model.fixed_weights()[q];
    focus[q] = model.role(q) == Role::kBinned
                   ? DefaultFocus(model, q, std::clamp(length, 1, 1 << 22))
                   : WeightRange{fixed, fixed};
  }
  for (const auto& [name, range] : given) {
    PERMEA_ASSIGN_OR_RETURN(const Slot q, model.FindWeight(name));
    for (double end : {range.low, range.high}) {
      if (absl::Status status = model.CheckQueryWeight(q, end); !status.ok()) {
        return absl::InvalidArgumentError(absl::StrCat("in the focus, ", status.message()));
      }
    }
    if (range.low > range.high) {
      return absl::InvalidArgumentError(
          absl::StrCat("the focus of ", name, " runs from ", FormatWeight(range.low), " down to ",
                       FormatWeight(range.high), "; give the lower end first"));
    }
    focus[q] = {std::abs(range.low), std::abs(range.high)};  // -0 is 0
  }
  return focus;
}

std::vector<double> SpreadOver(const WeightRange& range, int count) {
  if (range.low == range.high || count < 2) return {range.high};
  std::vector<double> values = {range.low};
  double low = range.low;
  if (low == 0) {
    low = std::max(kSmallestWeight, std::min(0.25, range.high / 4));
    if (count > 2 && low < range.high) values.push_back(low);
  }
  const int intervals = low < range.high ? count - static_cast<int>(values.size()) : 0;
  for (int i = 1; i < intervals; ++i) {
    values.push_back(low * std::pow(range.high / low, static_cast<double>(i) / intervals));
  }
  values.push_back(range.high);
  return values;
}

}  // namespace permea
