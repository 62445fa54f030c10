#include "client/cli/report/boundary_figure.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "absl/strings/str_join.h"
#include "client/cli/flags/description.h"
#include "client/cli/flags/model_flags.h"
#include "client/cli/report/figure_flags.h"
#include "client/cli/report/figure_query.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

constexpr int kProbesPerSide = 7;

struct BoundaryPoint {
  double across = 0;
  std::optional<Measurement> critical;
  std::string order;
  int longest_length = 0;
  // The phases at even steps from the low end of the range to the critical weight, and then from
  // there to the high end; "" where one is in doubt.
  std::array<std::string, 2 * kProbesPerSide> phases;
};

// Returns the points in ascending order of the second weight.
std::vector<BoundaryPoint> BoundaryPoints(
    const v1::FindCriticalPointsRequest& request,
    const std::vector<v1::FindCriticalPointsResponse>& lines) {
  std::vector<BoundaryPoint> points;
  for (int i = 0; i < std::ssize(lines); ++i) {
    const v1::Finding& critical = lines[i].findings(lines[i].preferred());
    points.push_back({.across = request.across().values(i),
                      .order = lines[i].order().verdict(),
                      .longest_length = *lines[i].lengths().rbegin()});
    if (critical.has_estimate()) points.back().critical = WithWholeError(critical.estimate());
  }
  std::ranges::stable_sort(points, {}, &BoundaryPoint::across);
  return points;
}

// Joins neighbours, and leaves a gap where a line has no critical weight.
void AddCriticalLine(const std::vector<BoundaryPoint>& points, LinePlot& plot) {
  const Series blank = {.label = "critical line", .colour = 0, .error_label = kWholeErrorLabel};
  std::vector<Series> pieces = {blank};
  for (const BoundaryPoint& point : points) {
    if (point.critical) {
      pieces.back().points.push_back({point.across, *point.critical});
    } else {
      pieces.push_back(blank);
    }
  }
  std::ranges::copy_if(pieces, std::back_inserter(plot.series),
                       [](const Series& piece) { return piece.points.size() > 1; });
}

Series MarkerOf(const std::string& order) {
  Series marker = {.label = order.empty() ? "critical points" : order,
                   .style = Series::Style::kPoints,
                   .colour = 0,
                   .error_label = ""};
  if (order == "first-order") {
    marker.marker = Series::Marker::kSquare;
    marker.colour = 1;
  } else if (order == "undecided") {
    marker.label = "order undecided";
    marker.marker = Series::Marker::kOpenDiamond;
    marker.colour = Series::kBlack;
  }
  return marker;
}

absl::Status AddDirectedBoundaries(Service& service, const Conditions& conditions,
                                   const v1::FindCriticalPointsRequest& request,
                                   CriticalFigure& figure) {
  v1::TraceDirectedBoundariesRequest plane = conditions.DirectedPlane();
  const auto [low, high] = std::ranges::minmax(request.across().values());
  *plane.mutable_horizontal() = DirectedAxis(request.across().name(), {.low = low, .high = high});
  *plane.mutable_vertical() = DirectedAxis(request.weight(), figure.panels.back().y);
  PERMEA_ASSIGN_OR_RETURN(const auto directed, service.Call([&](const Client& client) {
    return client.TraceDirectedBoundaries(plane);
  }));
  for (const v1::PhaseBoundary& boundary : directed.boundaries()) {
    Series line = {.label = DirectedBoundaryLabel(boundary),
                   .style = boundary.first_order() ? Series::Style::kFit : Series::Style::kDashed,
                   .colour = Series::kBlack};
    for (int i = 0; i < boundary.horizontal_size(); ++i) {
      line.points.push_back({boundary.horizontal(i), {boundary.vertical(i)}});
    }
    figure.AddSeries("directed " + absl::StrJoin(boundary.phases(), "/"), line);
  }
  return absl::OkStatus();
}

v1::QueryRequest ProbesAround(const BoundaryPoint& point, double critical,
                              const v1::FindCriticalPointsRequest& request) {
  v1::QueryRequest query;
  *query.mutable_model() = request.model();
  *query.mutable_energies() = request.energies();
  query.set_height_rule(request.height_rule());
  query.set_with_phases(true);
  query.add_lengths(PresetOf(request.model()).solved() ? kInfiniteLength : point.longest_length);
  for (const auto& [name, value] : request.held_weights()) AddVariable(name, {value}, query);
  if (request.fix_across()) {
    (*query.mutable_model()->mutable_fixed())[request.across().name()] = point.across;
  } else {
    AddVariable(request.across().name(), {point.across}, query);
  }
  const std::array ends = {request.range().low(), critical, request.range().high()};
  std::vector<double> values(point.phases.size());
  for (int i = 0; i < std::ssize(values); ++i) {
    const int side = i / kProbesPerSide;
    values[i] = std::lerp(ends[side], ends[side + 1], (i % kProbesPerSide + 0.5) / kProbesPerSide);
  }
  AddVariable(request.weight(), values, query);
  return query;
}

// Fills in the phases of a point, and returns whether the server names any.
absl::StatusOr<bool> ProbePhases(Service& service, const v1::QueryRequest& query,
                                 BoundaryPoint& point) {
  PERMEA_ASSIGN_OR_RETURN(const auto answers, AskForFigure(service, query));
  std::vector<std::string> names;
  for (const v1::QueryResponse& answer : answers) {
    for (int i = 0; i < answer.phases_size(); ++i) {
      names.push_back(IsTrusted(answer, i) ? answer.phases(i) : "");
    }
  }
  if (names.size() != point.phases.size()) return false;
  // Walks of finite length change their looks a little to one side of the transition.
  for (int i = 0; i < std::ssize(names); ++i) {
    const int middle_of_other_side = (i < kProbesPerSide ? kProbesPerSide : 0) + kProbesPerSide / 2;
    if (names[i] != names[middle_of_other_side]) point.phases[i] = names[i];
  }
  return true;
}

// Returns the phase at a point, if the probes of the lines to its left and right agree on it.
std::string PhaseBeside(const std::vector<BoundaryPoint>& points, const Axis& searched,
                        PlanePoint at) {
  const auto after = std::ranges::upper_bound(points, at.x, {}, &BoundaryPoint::across);
  if (after == points.begin() || after == points.end()) return "";
  const auto before = after - 1;
  if (!before->critical || !after->critical) return "";
  const double part = (at.x - before->across) / (after->across - before->across);
  const double critical = std::lerp(before->critical->value, after->critical->value, part);
  const double place = at.y < critical ? (at.y - searched.low) / (critical - searched.low)
                                       : 1 + (at.y - critical) / (searched.high - critical);
  const int probe = std::clamp<int>(place * kProbesPerSide, 0, 2 * kProbesPerSide - 1);
  return before->phases[probe] == after->phases[probe] ? before->phases[probe] : "";
}

absl::Status NamePhases(Service& service, const v1::FindCriticalPointsRequest& request,
                        std::vector<BoundaryPoint> points, LinePlot& plot) {
  for (BoundaryPoint& point : points) {
    if (!point.critical) continue;
    const double critical = std::clamp(point.critical->value, plot.y.low, plot.y.high);
    PERMEA_ASSIGN_OR_RETURN(const bool named,
                            ProbePhases(service, ProbesAround(point, critical, request), point));
    if (named) continue;
    TellOfUnnamedPhases();
    return absl::OkStatus();
  }
  plot.phase_at = [points = std::move(points), searched = plot.y](PlanePoint at) {
    return PhaseBeside(points, searched, at);
  };
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<CriticalFigure> BoundaryFigure(
    Invocation& invocation, const v1::Description& description, const Conditions& conditions,
    const v1::FindCriticalPointsRequest& request,
    const std::vector<v1::FindCriticalPointsResponse>& lines) {
  const std::vector<BoundaryPoint> points = BoundaryPoints(request, lines);
  const double margin = 0.04 * (points.back().across - points.front().across);
  const auto label = [&](const std::string& name) {
    return WeightLabel(SymbolOf(description, name));
  };
  CriticalFigure figure;
  figure.AddPanel("",
                  {label(request.across().name()), points.front().across - margin,
                   points.back().across + margin},
                  {label(request.weight()), request.range().low(), request.range().high()});
  figure.panels.back().own_legend = false;
  AddCriticalLine(points, figure.panels.back());
  for (const BoundaryPoint& point : points) {
    if (!point.critical) continue;
    Series marker = MarkerOf(point.order);
    marker.points = {{point.across, *point.critical}};
    figure.AddSeries(request.weight() + "_c", marker);
  }
  if (invocation.arguments.Has("--boundaries")) {
    PERMEA_RETURN_IF_ERROR(AddDirectedBoundaries(invocation.service, conditions, request, figure));
  }
  if (figure.KeepPanel() && !invocation.arguments.Has("--no-phases")) {
    PERMEA_RETURN_IF_ERROR(NamePhases(invocation.service, request, points, figure.panels.back()));
  }
  return figure;
}

}  // namespace permea::cli
