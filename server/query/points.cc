#include "server/query/points.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/specs/energies.h"

namespace permea::server {
namespace {

constexpr double kMostAnswers = 1e9;
constexpr int kMostLengths = 65536;

}  // namespace

absl::StatusOr<Points> Points::Parse(const Model& model, const v1::QueryRequest& request) {
  if (!v1::QueryRequest::Shape_IsValid(request.shape())) {
    return absl::InvalidArgumentError(
        absl::StrCat("there is no shape ", request.shape(), "; ask for a grid or a list"));
  }
  if (request.lengths().empty()) {
    return absl::InvalidArgumentError("the query names no length; give at least one");
  }
  if (request.lengths_size() > kMostLengths) {
    return absl::InvalidArgumentError(absl::StrCat("the query names ", request.lengths_size(),
                                                   " lengths; give at most ", kMostLengths));
  }
  Points points;
  points.list_ = request.shape() == v1::QueryRequest::SHAPE_LIST;
  points.defaults_ = model.fixed_weights();
  for (Slot q : kSlots) points.binned_[q] = model.role(q) == Role::kBinned;
  std::set<std::string> names;
  for (const v1::WeightValues& weight : request.weights()) {
    PERMEA_RETURN_IF_ERROR(points.AddAxis(model, weight));
    names.insert(weight.name());
  }
  PERMEA_ASSIGN_OR_RETURN(points.thermal_, ParseEnergies(model, request.energies(), names));
  PERMEA_RETURN_IF_ERROR(points.Arrange(request.lengths_size()));
  if (points.has_temperature()) PERMEA_RETURN_IF_ERROR(points.CheckThermalPoints(model));
  return points;
}

absl::Status Points::AddAxis(const Model& model, const v1::WeightValues& weight) {
  const absl::StatusOr<Slot> q = model.FindWeight(weight.name());
  Axis* axis = q.ok() ? &axes_[*q] : nullptr;
  if (weight.name() == kAboveWeightName) axis = &above_;
  if (weight.name() == kForceName) axis = &force_;
  if (weight.name() == kTemperatureName) axis = &temperature_;
  if (axis == nullptr) return q.status();
  std::vector<double>& values = axis->values;
  if (!values.empty()) {
    return absl::InvalidArgumentError(
        absl::StrCat("the weight ", weight.name(), " is given twice; put its values in one list"));
  }
  if (weight.values().empty()) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the weight ", weight.name(), " has no values; give at least one, or leave it out"));
  }
  for (double value : weight.values()) {
    if (q.ok()) PERMEA_RETURN_IF_ERROR(model.CheckQueryWeight(*q, value));
    if (axis == &above_) PERMEA_RETURN_IF_ERROR(CheckAboveWeight(model, value));
    values.push_back(value == 0 ? 0 : value);  // -0 is 0
  }
  return absl::OkStatus();
}

absl::Status Points::Arrange(int lengths) {
  bool first = true;
  for (Axis* axis : {&temperature_, &force_, &above_, &axes_.turns, &axes_.contacts, &axes_.height,
                     &axes_.interface, &axes_.below}) {
    const int64_t count = std::ssize(axis->values);
    if (count == 0) continue;
    if (list_ && !std::exchange(first, false) && count != size_) {
      return absl::InvalidArgumentError(
          absl::StrCat("the list has ", size_, " values of one weight and ", count,
                       " of another; give each weight one value for each point"));
    }
    axis->stride = list_ ? 1 : size_;
    size_ = axis->stride * count;
    if (static_cast<double>(size_) * lengths > kMostAnswers) {
      return absl::InvalidArgumentError(
          "the query has more than 1e9 points; use a coarser grid, or fewer lengths");
    }
  }
  return absl::OkStatus();
}

absl::Status Points::CheckThermalPoints(const Model& model) const {
  if (list_) {
    for (int64_t i = 0; i < size_; ++i) PERMEA_RETURN_IF_ERROR(CheckThermal(model, *ThermalAt(i)));
    return absl::OkStatus();
  }
  // The worst corner comes first, so that its remedy serves the whole grid. Then every value has
  // its turn, since NaN is neither the least nor the greatest.
  const std::vector<double>& temperatures = temperature_.values;
  const std::vector<double> forces = force_.values.empty() ? std::vector{0.0} : force_.values;
  const auto [coldest, hottest] = std::ranges::minmax(temperatures);
  const auto strongest = std::ranges::max(forces, {}, [](double force) { return std::abs(force); });
  for (double temperature : {coldest, hottest}) {
    PERMEA_RETURN_IF_ERROR(CheckThermal(model, ThermalWith(temperature, strongest)));
    for (double force : forces) {
      PERMEA_RETURN_IF_ERROR(CheckThermal(model, ThermalWith(temperature, force)));
    }
  }
  for (double temperature : temperatures) {
    PERMEA_RETURN_IF_ERROR(CheckThermal(model, ThermalWith(temperature, strongest)));
  }
  return absl::OkStatus();
}

Thermal Points::ThermalWith(double temperature, double force) const {
  Thermal thermal = *thermal_;
  thermal.temperature = temperature;
  if (!force_.values.empty()) thermal.set_force(force);
  return thermal;
}

std::optional<Thermal> Points::ThermalAt(int64_t point) const {
  if (!has_temperature()) return std::nullopt;
  return ThermalWith(temperature_.At(point, 1), force_.At(point, 0));
}

bool Points::has_above() const {
  return !above_.values.empty() || (has_temperature() && thermal_->above_energy.has_value());
}

double Points::AboveAt(int64_t point) const {
  const double given = above_.At(point, 1);
  return has_temperature() ? ThermalAt(point)->AboveFrom(given) : given;
}

Weights Points::WeightsAt(int64_t point) const {
  Weights weights;
  for (Slot q : kSlots) weights[q] = axes_[q].At(point, defaults_[q]);
  if (!has_temperature()) return weights;
  // The energy of a fixed weight gives its value only to within rounding.
  const Weights derived = ThermalAt(point)->WeightsFrom(weights);
  for (Slot q : kSlots) {
    if (binned_[q]) weights[q] = derived[q];
  }
  return weights;
}

std::optional<WeightGrid> Points::AsGrid(const Model& model) const {
  if (list_ || size_ == 1 || has_temperature()) return std::nullopt;
  WeightGrid grid;
  for (Slot q : kSlots) {
    if (model.role(q) != Role::kBinned && axes_[q].values.size() > 1) return std::nullopt;
    grid[q] = axes_[q].values;
  }
  return grid;
}

}  // namespace permea::server
