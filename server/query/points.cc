#include "server/query/points.h"

#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/directed/weights.h"

namespace permea::server {
namespace {

constexpr double kMostAnswers = 1e9;
constexpr int kMostLengths = 65536;

absl::Status CheckAboveWeight(const Model& model, double weight) {
  if (model.directed()) return CheckDirectedWeight(DirectedWeight::kA, weight);
  return absl::InvalidArgumentError(
      "only directed walks have the weight a; leave it out, or use the model directed");
}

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
  for (const v1::WeightValues& weight : request.weights()) {
    PERMEA_RETURN_IF_ERROR(points.AddAxis(model, weight));
  }
  PERMEA_RETURN_IF_ERROR(points.Arrange(request.lengths_size()));
  return points;
}

absl::Status Points::AddAxis(const Model& model, const v1::WeightValues& weight) {
  const absl::StatusOr<Slot> q = model.FindWeight(weight.name());
  if (!q.ok() && weight.name() != kAboveWeightName) return q.status();
  std::vector<double>& values = (q.ok() ? axes_[*q] : above_).values;
  if (!values.empty()) {
    return absl::InvalidArgumentError(
        absl::StrCat("the weight ", weight.name(), " is given twice; put its values in one list"));
  }
  if (weight.values().empty()) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the weight ", weight.name(), " has no values; give at least one, or leave it out"));
  }
  for (double value : weight.values()) {
    absl::Status status =
        q.ok() ? model.CheckQueryWeight(*q, value) : CheckAboveWeight(model, value);
    PERMEA_RETURN_IF_ERROR(status);
    values.push_back(std::abs(value));  // -0 is 0
  }
  return absl::OkStatus();
}

absl::Status Points::Arrange(int lengths) {
  bool first = true;
  for (Axis* axis :
       {&above_, &axes_.turns, &axes_.contacts, &axes_.height, &axes_.interface, &axes_.below}) {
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

Weights Points::WeightsAt(int64_t point) const {
  Weights weights;
  for (Slot q : kSlots) weights[q] = axes_[q].At(point, defaults_[q]);
  return weights;
}

std::optional<WeightGrid> Points::AsGrid(const Model& model) const {
  if (list_ || size_ == 1) return std::nullopt;
  WeightGrid grid;
  for (Slot q : kSlots) {
    if (model.role(q) != Role::kBinned && axes_[q].values.size() > 1) return std::nullopt;
    grid[q] = axes_[q].values;
  }
  return grid;
}

}  // namespace permea::server
