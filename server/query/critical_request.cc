#include "server/query/critical_request.h"

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/directed/finite.h"
#include "server/query/points.h"
#include "server/specs/specs.h"

namespace permea::server {
namespace {

constexpr int kMostLines = 1000;

absl::StatusOr<CriticalOptions> ParseOptions(const Model& model,
                                             const v1::FindCriticalPointsRequest& request) {
  if (!request.has_range()) {
    return absl::InvalidArgumentError("the request has no range; say where to look");
  }
  CriticalOptions options = {.range = {request.range().low(), request.range().high()},
                             .lengths = {request.lengths().begin(), request.lengths().end()}};
  if (request.longest_length() != 0) options.longest = request.longest_length();
  if (!request.order_parameter().empty()) {
    PERMEA_ASSIGN_OR_RETURN(options.order_parameter,
                            OrderParameter::Find(model, request.order_parameter()));
  }
  return options;
}

absl::Status CheckAcross(const v1::FindCriticalPointsRequest& request) {
  const v1::WeightValues& across = request.across();
  if (request.held_weights().contains(request.weight()) || across.name() == request.weight()) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the weight ", request.weight(), " is given twice; give it its range and nothing else"));
  }
  if (request.has_across() && (across.values().empty() || across.values_size() > kMostLines)) {
    return absl::InvalidArgumentError(absl::StrCat("a boundary is traced across 1 to ", kMostLines,
                                                   " values of a weight, not ",
                                                   across.values_size()));
  }
  if (request.fix_across() &&
      (!request.has_across() || request.model().fixed().contains(across.name()))) {
    return absl::InvalidArgumentError(
        "there is no weight to fix in turn; list the values of a second weight, and leave it out "
        "of the model's fixed ones");
  }
  return absl::OkStatus();
}

// The held weights are those of a query for one point, and are checked as such.
absl::StatusOr<CriticalRequest::Line> ParseLine(const v1::FindCriticalPointsRequest& request,
                                                int index) {
  v1::ModelSpec spec = request.model();
  v1::QueryRequest query;
  query.add_lengths(1);
  const auto hold = [&](const std::string& name, double value) {
    v1::WeightValues& weight = *query.add_weights();
    weight.set_name(name);
    weight.add_values(value);
  };
  for (const auto& [name, value] : request.held_weights()) hold(name, value);
  if (request.has_across()) {
    const double value = request.across().values(index);
    hold(request.across().name(), value);
    if (request.fix_across()) (*spec.mutable_fixed())[request.across().name()] = value;
  }
  PERMEA_ASSIGN_OR_RETURN(const Model model, ParseModel(spec));
  PERMEA_ASSIGN_OR_RETURN(const Points point, Points::Parse(model, query));
  PERMEA_RETURN_IF_ERROR(ParseHeightRule(model, request.height_rule()).status());
  return CriticalRequest::Line{model, {point.WeightsAt(0), point.AboveAt(0)}};
}

absl::Status CheckDirectedLengths(const CriticalOptions& options) {
  absl::Status status = CheckDirectedLength(options.longest.value_or(1));
  for (int length : options.lengths) status.Update(CheckDirectedLength(length));
  return status;
}

}  // namespace

absl::StatusOr<CriticalRequest> CriticalRequest::Parse(
    const v1::FindCriticalPointsRequest& request) {
  if (request.weight() == kAboveWeightName) {
    return absl::InvalidArgumentError(
        "the analysis cannot run along a; vary b, w or y, and hold a or trace across it");
  }
  PERMEA_ASSIGN_OR_RETURN(const Model named, ParseModel(request.model()));
  PERMEA_ASSIGN_OR_RETURN(const Slot along, named.FindWeight(request.weight()));
  PERMEA_RETURN_IF_ERROR(CheckAcross(request));

  CriticalRequest parsed = {.along = along,
                            .has_above = request.held_weights().contains(kAboveWeightName) ||
                                         request.across().name() == kAboveWeightName};
  for (int index = 0; index < std::max(1, request.across().values_size()); ++index) {
    PERMEA_ASSIGN_OR_RETURN(Line line, ParseLine(request, index));
    parsed.lines.push_back(std::move(line));
  }
  const Model& model = parsed.lines.front().model;
  PERMEA_ASSIGN_OR_RETURN(parsed.options, ParseOptions(model, request));
  const CriticalOptions& options = parsed.options;
  absl::Status status = CheckSliceWeight(model, along);
  status.Update(CheckCriticalOptions(options, model, along));
  if (model.directed()) status.Update(CheckDirectedLengths(options));
  PERMEA_RETURN_IF_ERROR(status);
  return parsed;
}

}  // namespace permea::server
