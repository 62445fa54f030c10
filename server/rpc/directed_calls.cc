#include "server/rpc/directed_calls.h"

#include <algorithm>
#include <map>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/directed/boundaries.h"
#include "core/directed/finite.h"
#include "core/directed/limit.h"
#include "server/rpc/answers.h"
#include "server/specs/description.h"
#include "server/specs/specs.h"

namespace permea::server {
namespace {

constexpr int kInfiniteLength = -1;
// A finite point takes a time of the order of n^2 nanoseconds.
constexpr double kSquaredLengthsPerChunk = 1e8;

class DirectedChunks final : public AnswerChunks {
 public:
  DirectedChunks(const Model& model, const v1::QueryRequest& request, Points points)
      : AnswerChunks(model, model.height_rule(), request, std::move(points)) {}

 private:
  absl::Status Fill(int length, int64_t first, const StopFlag& stop,
                    v1::QueryResponse& response) override {
    const int64_t count =
        std::clamp<int64_t>(kSquaredLengthsPerChunk / length / length, 1,
                            std::min(kMostPointsPerChunk, points_.size() - first));
    std::vector<DirectedWeights> points;
    for (int64_t i = first; i < first + count; ++i) {
      points.push_back({points_.WeightsAt(i), points_.AboveAt(i)});
    }
    if (length == kInfiniteLength) {
      FillLimit(first, points, response);
      return absl::OkStatus();
    }
    std::vector<Answer> answers;
    for (const DirectedWeights& point : points) {
      const std::optional<std::vector<Fields>> fields = DirectedFields(point, {length}, stop);
      if (!fields.has_value()) return absl::CancelledError();
      answers.push_back({.weights = point.weights, .value = fields->front()});
    }
    Tabulate(answers, ThermalOf(first, answers), ReportedFields(model_), response);
    return absl::OkStatus();
  }

  std::vector<ThermalEstimates> ThermalOf(int64_t first, const std::vector<Answer>& answers) const {
    std::vector<ThermalEstimates> thermal;
    for (int64_t i = 0; points_.has_temperature() && i < std::ssize(answers); ++i) {
      thermal.push_back(points_.ThermalAt(first + i)->Exactly(answers[i].value));
    }
    return thermal;
  }

  void FillLimit(int64_t first, const std::vector<DirectedWeights>& points,
                 v1::QueryResponse& response) const {
    std::vector<DirectedLimit> limits;
    std::vector<Answer> answers;
    for (const DirectedWeights& point : points) {
      limits.push_back(DirectedLimitAt(point));
      answers.push_back({.weights = point.weights, .value = limits.back().fields});
    }
    std::vector<Field> fields = ReportedFields(model_);
    std::erase(fields, Field::kLogZ);
    Tabulate(answers, ThermalOf(first, answers), fields, response);

    v1::Column& singularity = *response.add_columns();
    singularity.set_name(kSingularityField);
    for (int i = 0; i < std::ssize(limits); ++i) {
      singularity.add_values(limits[i].phases.singularity);
      singularity.add_errors(0);
      response.add_phases(std::string(PhaseName(limits[i].phases.phase)));
      response.set_reliable(i, limits[i].caveat.empty());
      response.set_reasons(i, limits[i].caveat);
    }
  }
};

absl::StatusOr<DirectedAxis> ParseAxis(const v1::TraceDirectedBoundariesRequest::Axis& axis) {
  DirectedAxis parsed = {.low = axis.low(), .high = axis.high(), .logarithmic = axis.logarithmic()};
  if (axis.name() == kTemperatureName) {
    parsed.variable = ThermalVariable::kTemperature;
  } else if (axis.name() == kForceName) {
    parsed.variable = ThermalVariable::kForce;
  } else {
    PERMEA_ASSIGN_OR_RETURN(parsed.variable, ParseDirectedWeightName(axis.name()));
  }
  return parsed;
}

// The corners of a plane are a query like any other.
absl::StatusOr<Points> ParseCorners(const v1::TraceDirectedBoundariesRequest& request) {
  std::map<std::string, std::vector<double>> variables;
  for (const auto* axis : {&request.horizontal(), &request.vertical()}) {
    variables[axis->name()] = {axis->low(), axis->high()};
  }
  for (const auto& [name, value] : request.weights()) {
    if (variables.try_emplace(name, 1, value).second) continue;
    return absl::InvalidArgumentError(absl::StrCat(
        "the weight ", name, " is given twice; make it an axis or give it one value, not both"));
  }
  v1::QueryRequest query;
  query.add_lengths(kInfiniteLength);
  *query.mutable_energies() = request.energies();
  for (const auto& [name, values] : variables) {
    v1::WeightValues& weight = *query.add_weights();
    weight.set_name(name);
    weight.mutable_values()->Assign(values.begin(), values.end());
  }
  PERMEA_ASSIGN_OR_RETURN(const Model model, Model::Create({"directed"}));
  return Points::Parse(model, query);
}

}  // namespace

ChunksOr<v1::QueryResponse> QueryDirected(const Model& model, const v1::QueryRequest& request,
                                          Points points) {
  PERMEA_RETURN_IF_ERROR(ParseHeightRule(model, request.height_rule()).status());
  for (int length : request.lengths()) {
    if (length == kInfiniteLength) continue;
    PERMEA_RETURN_IF_ERROR(CheckDirectedLength(length));
  }
  return std::make_unique<DirectedChunks>(model, request, std::move(points));
}

absl::StatusOr<v1::TraceDirectedBoundariesResponse> HandleTraceDirectedBoundaries(
    const v1::TraceDirectedBoundariesRequest& request) {
  PERMEA_ASSIGN_OR_RETURN(const DirectedAxis horizontal, ParseAxis(request.horizontal()));
  PERMEA_ASSIGN_OR_RETURN(const DirectedAxis vertical, ParseAxis(request.vertical()));
  PERMEA_ASSIGN_OR_RETURN(const Points corners, ParseCorners(request));
  PERMEA_ASSIGN_OR_RETURN(
      const std::vector<PhaseBoundary> boundaries,
      DirectedBoundaries(horizontal, vertical, {corners.WeightsAt(0), corners.AboveAt(0)},
                         corners.ThermalAt(0).value_or(Thermal())));

  v1::TraceDirectedBoundariesResponse response;
  for (const PhaseBoundary& boundary : boundaries) {
    v1::PhaseBoundary& line = *response.add_boundaries();
    line.add_phases(std::string(PhaseName(boundary.first_phase)));
    line.add_phases(std::string(PhaseName(boundary.second_phase)));
    line.set_first_order(boundary.first_order);
    for (const PhaseBoundary::Point& point : boundary.points) {
      line.add_horizontal(point.x);
      line.add_vertical(point.y);
    }
  }
  return response;
}

}  // namespace permea::server
