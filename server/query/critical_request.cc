#include "server/query/critical_request.h"

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/directed/finite.h"
#include "server/query/points.h"
#include "server/specs/specs.h"

namespace permea::server {
namespace {

constexpr int kMostLines = 1000;

bool IsThermal(const std::string& name) { return name == kTemperatureName || name == kForceName; }

absl::StatusOr<CollapseOptions> ParseCollapse(const v1::FindCriticalPointsRequest& request) {
  const std::string critical = request.weight() + "_c";
  CollapseOptions options;
  for (const auto& [name, value] : request.collapse().given()) {
    if (name != critical && name != "phi" && name != "nu") {
      return absl::InvalidArgumentError(absl::StrCat(
          "this collapse has no parameter ", Quoted(name), "; give ", critical, ", phi or nu"));
    }
    (name == critical ? options.critical_weight : name == "phi" ? options.phi : options.nu) = value;
  }
  return options;
}

absl::StatusOr<CriticalOptions> ParseOptions(const Model& model,
                                             const v1::FindCriticalPointsRequest& request) {
  CriticalOptions options = {.range = {request.range().low(), request.range().high()},
                             .lengths = {request.lengths().begin(), request.lengths().end()}};
  if (request.longest_length() != 0) options.longest = request.longest_length();
  if (!request.order_parameter().empty()) {
    PERMEA_ASSIGN_OR_RETURN(options.order_parameter,
                            OrderParameter::Find(model, request.order_parameter()));
  }
  if (request.has_collapse()) {
    PERMEA_ASSIGN_OR_RETURN(options.collapse, ParseCollapse(request));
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
  if (request.fix_across() && IsThermal(across.name())) {
    return absl::InvalidArgumentError(
        absl::StrCat("a job fixes weights, and not the ", across.name(),
                     "; trace across a weight, or read all lines from one model"));
  }
  return absl::OkStatus();
}

v1::WeightValues OneValue(const std::string& name, double value) {
  v1::WeightValues weight;
  weight.set_name(name);
  weight.add_values(value);
  return weight;
}

absl::StatusOr<Path> PathThrough(const Points& points, const Model& model,
                                 const std::string& along) {
  const Weights held = points.WeightsAt(0);
  const std::optional<Thermal> thermal = points.ThermalAt(0);
  if (along == kForceName) return Path::AlongForce(held, *thermal);
  if (along == kTemperatureName) {
    if (std::optional<Path> path = Path::AlongTemperature(held, *thermal)) return *path;
    return absl::InvalidArgumentError(
        "every energy and the force are 0, so the temperature changes nothing; give another "
        "energy");
  }
  PERMEA_ASSIGN_OR_RETURN(const Slot slot, model.FindWeight(along));
  return Path::AlongWeight(slot, held, thermal);
}

// Lists the weights that are constant and follow from no energy, and then whichever of a, the
// temperature and the force the request holds.
std::vector<v1::WeightValues> HeldWeights(const Model& model, const Path& path,
                                          const v1::QueryRequest& query) {
  std::vector<v1::WeightValues> held;
  const std::string along = path.Name(model);
  for (Slot q : model.Reported()) {
    const std::string name = model.quantity(q).weight;
    if (name != along && !(path.thermal && path.thermal->energies[q]))
      held.push_back(OneValue(name, path.held[q]));
  }
  for (const std::string name : {kAboveWeightName, kTemperatureName, kForceName}) {
    for (const v1::WeightValues& weight : query.weights()) {
      if (weight.name() == name && name != along) held.push_back(weight);
    }
  }
  return held;
}

// The two ends of the line are the points of a query, and are checked as such.
absl::StatusOr<CriticalRequest::Line> ParseLine(const v1::FindCriticalPointsRequest& request,
                                                int index) {
  v1::ModelSpec spec = request.model();
  v1::QueryRequest query;
  query.add_lengths(1);
  *query.mutable_energies() = request.energies();
  *query.add_weights() = OneValue(request.weight(), request.range().low());
  query.mutable_weights(0)->add_values(request.range().high());
  for (const auto& [name, value] : request.held_weights())
    *query.add_weights() = OneValue(name, value);
  if (request.has_across()) {
    const double value = request.across().values(index);
    *query.add_weights() = OneValue(request.across().name(), value);
    if (request.fix_across()) (*spec.mutable_fixed())[request.across().name()] = value;
  }
  PERMEA_ASSIGN_OR_RETURN(const Model model, ParseModel(spec));
  if (const absl::StatusOr<Slot> slot = model.FindWeight(request.weight());
      !IsThermal(request.weight())) {
    PERMEA_RETURN_IF_ERROR(slot.ok() ? CheckSliceWeight(model, *slot) : slot.status());
  }
  PERMEA_ASSIGN_OR_RETURN(const Points ends, Points::Parse(model, query));
  PERMEA_RETURN_IF_ERROR(ParseHeightRule(model, request.height_rule()).status());
  PERMEA_ASSIGN_OR_RETURN(Path path, PathThrough(ends, model, request.weight()));
  path.above = ends.AboveAt(0);
  if (path.kind != Path::Kind::kWeight) PERMEA_RETURN_IF_ERROR(CheckSliceWeight(model, path.slot));
  return CriticalRequest::Line{model, path, HeldWeights(model, path, query)};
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
  if (!request.has_range()) {
    return absl::InvalidArgumentError("the request has no range; say where to look");
  }
  PERMEA_RETURN_IF_ERROR(CheckAcross(request));

  CriticalRequest parsed;
  for (int index = 0; index < std::max(1, request.across().values_size()); ++index) {
    PERMEA_ASSIGN_OR_RETURN(Line line, ParseLine(request, index));
    parsed.lines.push_back(std::move(line));
  }
  const Model& model = parsed.lines.front().model;
  PERMEA_ASSIGN_OR_RETURN(parsed.options, ParseOptions(model, request));
  for (const Line& line : parsed.lines)
    PERMEA_RETURN_IF_ERROR(CheckCriticalOptions(parsed.options, line.model, line.path));
  if (model.directed()) PERMEA_RETURN_IF_ERROR(CheckDirectedLengths(parsed.options));
  return parsed;
}

}  // namespace permea::server
