#include "client/cli/report/critical_figures.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "client/cli/flags/description.h"
#include "client/cli/input/values.h"

namespace permea::cli {
namespace {

using CriticalRequest = v1::FindCriticalPointsRequest;
using CriticalLine = v1::FindCriticalPointsResponse;

constexpr int kBlack = 6;

void AddPanel(Axis x, Axis y, CriticalFigure& figure) {
  figure.panels.push_back({.x = std::move(x), .y = std::move(y), .own_legend = true});
}

// Adds a series to the last panel. `length_of` gives the length behind a point, or 0.
void AddSeries(
    const std::string& name, Series series, CriticalFigure& figure,
    const std::function<int(int point)>& length_of = [](int) { return 0; }) {
  if (series.points.empty()) return;
  const std::string panel(1, static_cast<char>('a' + figure.panels.size() - 1));
  for (int i = 0; i < std::ssize(series.points); ++i) {
    Row& row =
        figure.rows.emplace_back(Row{panel, name, Cell(), series.points[i].x, series.points[i].y});
    if (length_of(i) != 0) row[2] = int64_t{length_of(i)};
  }
  figure.panels.back().series.push_back(std::move(series));
}

Measurement WithWholeError(const v1::Finding::Estimate& estimate) {
  return {estimate.value(), std::hypot(estimate.error(), estimate.systematic_error())};
}

// Returns the label of a quantity such as "phi_m", "nu" or "b_c".
std::string SymbolLabel(const std::string& quantity) {
  if (quantity == "nu") return "ν";
  const std::string subscript = "_" + WeightLabel(quantity.substr(quantity.size() - 1));
  return (absl::StartsWith(quantity, "phi") ? "φ" : WeightLabel(quantity.substr(0, 1))) + subscript;
}

std::string MethodLabel(const v1::Description& description, absl::string_view method) {
  return absl::ConsumePrefix(&method, "peaks_")
             ? FormulaLabel(FindField(description, std::string(method)).printed_label())
             : std::string(method);
}

// Adds the points, the fit and, for an extrapolation, its limit with both errors.
void AddFinding(const v1::Finding& finding, const std::string& label, int colour,
                CriticalFigure& figure) {
  const std::string name = absl::StrCat(finding.quantity(), " ", finding.method());
  const v1::Finding::Points& points = finding.points();
  Series measured = {.label = label, .style = Series::Style::kPoints, .colour = colour};
  for (int i = 0; i < points.x_size(); ++i) {
    measured.points.push_back({points.x(i), {points.values(i), points.errors(i)}});
  }
  AddSeries(name, measured, figure, [&](int point) { return points.lengths(point); });
  if (!finding.has_estimate()) return;

  Series fit = {.style = Series::Style::kFit, .colour = colour};
  for (int i = 0; i < finding.fit().x_size(); ++i) {
    fit.points.push_back({finding.fit().x(i), {finding.fit().values(i)}});
  }
  AddSeries(name + " fit", fit, figure);
  if (figure.panels.back().x.logarithmic) return;
  AddSeries(name + " limit",
            {.style = Series::Style::kPoints,
             .points = {{0, WithWholeError(finding.estimate())}},
             .colour = colour},
            figure);
}

// Short walks lie far out, where they would squeeze the points that the fits rest on.
v1::Finding WithoutShortWalks(v1::Finding finding, int longest) {
  const int shortest = finding.has_estimate()
                           ? std::min(longest / 32, finding.estimate().shortest_length())
                           : longest / 32;
  v1::Finding::Points& points = *finding.mutable_points();
  const int cut = std::ranges::lower_bound(points.lengths(), shortest) - points.lengths().begin();
  points.mutable_lengths()->ExtractSubrange(0, cut, nullptr);
  for (auto* list : {points.mutable_x(), points.mutable_values(), points.mutable_errors()}) {
    list->ExtractSubrange(0, cut, nullptr);
  }
  return finding;
}

int LongestOf(const CriticalLine& line) { return *line.lengths().rbegin(); }

// Adds a panel of those findings of `quantity` whose method begins with `method`.
void AddExtrapolations(const v1::Description& description, const CriticalRequest& request,
                       const CriticalLine& line, const std::string& quantity,
                       const std::string& method, const std::string& heading,
                       CriticalFigure& figure) {
  const std::string& varied = FindWeight(description, request.weight()).quantity();
  AddPanel({absl::StrCat("width 1/sd(", WeightLabel(varied), ")")}, {heading}, figure);
  int colour = 0;
  double widest = 0;
  for (const v1::Finding& finding : line.findings()) {
    if (finding.quantity() != quantity || !absl::StartsWith(finding.method(), method)) continue;
    const v1::Finding shown = WithoutShortWalks(finding, LongestOf(line));
    AddFinding(shown, finding.method() == method ? "" : MethodLabel(description, finding.method()),
               colour++, figure);
    for (double width : shown.points().x()) widest = std::max(widest, width);
  }
  figure.panels.back().x.high = widest > 0 ? 1.04 * widest : 1;
  figure.panels.back().x.low = -0.04 * figure.panels.back().x.high;
}

// Adds a panel of the fitted or of the local exponents, with a line at the critical weight.
void AddExponentCurves(const CriticalRequest& request, const CriticalLine& line, bool local,
                       const std::string& heading, CriticalFigure& figure) {
  AddPanel({WeightLabel(request.weight()), request.range().low(), request.range().high()},
           {heading}, figure);
  double lowest = 0;
  double highest = 1;
  for (const v1::ExponentCurve& curve : line.exponent_curves()) {
    if ((curve.length() > 0) != local) continue;
    Series series = {.label = local ? absl::StrCat(WeightLabel("n"), " = ", curve.length())
                                    : SymbolLabel(curve.quantity())};
    for (int i = 0; i < curve.weights_size(); ++i) {
      series.points.push_back({curve.weights(i), {curve.values(i), curve.errors(i)}});
      lowest = std::min(lowest, curve.values(i));
      highest = std::max(highest, curve.values(i));
    }
    AddSeries(curve.quantity() + (local ? " local" : " fitted"), series, figure,
              [&](int) { return curve.length(); });
  }
  const v1::Finding& critical = line.findings(line.preferred());
  if (!critical.has_estimate()) return;
  const double weight = critical.estimate().value();
  AddSeries(critical.quantity(),
            {.style = Series::Style::kFit,
             .points = {{weight, {lowest}}, {weight, {highest}}},
             .colour = kBlack},
            figure);
}

// The name of a quantity is one letter, and that of a size is longer.
bool FollowsSize(const CriticalLine& line) { return line.order_parameter().size() > 1; }

std::string LocalExponentLabel(const CriticalLine& line) {
  if (FollowsSize(line)) return absl::StrCat("ν^{(", WeightLabel("n"), ")}");
  return absl::StrCat("φ@_", WeightLabel(line.order_parameter()), "^{(", WeightLabel("n"), ")}");
}

CriticalFigure ExponentsFigure(const v1::Description& description, const CriticalRequest& request,
                               const CriticalLine& line) {
  CriticalFigure figure;
  AddExponentCurves(request, line, false,
                    FollowsSize(line) ? "exponent of a power law" : "φ from a power law", figure);
  AddExponentCurves(request, line, true, LocalExponentLabel(line), figure);
  AddExtrapolations(description, request, line,
                    FollowsSize(line) ? "nu" : "phi_" + line.order_parameter(), "crossings",
                    LocalExponentLabel(line) + " at the crossings", figure);
  return figure;
}

CriticalFigure ExtrapolationFigure(const v1::Description& description,
                                   const CriticalRequest& request, const CriticalLine& line) {
  const std::string weight = WeightLabel(request.weight());
  CriticalFigure figure;
  AddExtrapolations(description, request, line, request.weight() + "_c", "crossings",
                    absl::StrCat(weight, " at the crossings of ", LocalExponentLabel(line)),
                    figure);
  AddExtrapolations(description, request, line, request.weight() + "_c", "peaks_",
                    weight + " at the peaks", figure);
  return figure;
}

CriticalFigure ScalingFigure(const v1::Description& description, const CriticalRequest& request,
                             const CriticalLine& line) {
  const Axis lengths = {WeightLabel("n"), line.lengths(0) / 1.2, LongestOf(line) * 1.2, true};
  CriticalFigure figure;
  AddPanel(lengths,
           {.label = (FollowsSize(line) ? "means at " : "densities at ") +
                     SymbolLabel(request.weight() + "_c"),
            .logarithmic = true},
           figure);
  int colour = 0;
  for (const v1::Finding& finding : line.findings()) {
    if (finding.method() != "power_law") continue;
    std::string field = absl::StrCat("density", absl::StripPrefix(finding.quantity(), "phi"));
    if (finding.quantity() == "nu") field = FollowsSize(line) ? line.order_parameter() : "r2";
    AddFinding(finding, FormulaLabel(FindField(description, field).printed_label()), colour++,
               figure);
  }
  AddPanel(lengths, {.label = "heights of the peaks", .logarithmic = true}, figure);
  colour = 0;
  for (const v1::Finding& finding : line.findings()) {
    if (finding.quantity() != "height_exponent") continue;
    AddFinding(finding, MethodLabel(description, finding.method()), colour++, figure);
  }
  return figure;
}

}  // namespace

std::vector<Field> CriticalFigure::Fields() {
  return {{"panel"}, {"series"}, {"length"}, {"x"}, {"value", Field::Kind::kMeasured}};
}

absl::StatusOr<FigureOfLine> ParseFigureOfLine(const std::string& name) {
  if (name == "exponents") return &ExponentsFigure;
  if (name == "extrapolation") return &ExtrapolationFigure;
  if (name == "scaling") return &ScalingFigure;
  return absl::InvalidArgumentError(Quoted(name) +
                                    " is not one of exponents, extrapolation, scaling");
}

v1::TraceDirectedBoundariesRequest PlaneOfBoundary(const CriticalRequest& request,
                                                   const CriticalLine& line) {
  v1::TraceDirectedBoundariesRequest plane;
  for (const v1::WeightValues& weight : line.held_weights()) {
    if (weight.name() == request.across().name()) continue;
    (*plane.mutable_weights())[weight.name()] = weight.values(0);
  }
  const auto [low, high] = std::ranges::minmax(request.across().values());
  plane.mutable_horizontal()->set_name(request.across().name());
  plane.mutable_horizontal()->set_low(low);
  plane.mutable_horizontal()->set_high(high);
  plane.mutable_vertical()->set_name(request.weight());
  plane.mutable_vertical()->set_low(request.range().low());
  plane.mutable_vertical()->set_high(request.range().high());
  return plane;
}

CriticalFigure BoundaryFigure(const CriticalRequest& request,
                              const std::vector<CriticalLine>& lines,
                              const v1::TraceDirectedBoundariesResponse& directed) {
  const auto [low, high] = std::ranges::minmax(request.across().values());
  const double margin = 0.04 * (high - low);
  const std::string quantity = request.weight() + "_c";
  CriticalFigure figure;
  AddPanel({WeightLabel(request.across().name()), low - margin, high + margin},
           {SymbolLabel(quantity), request.range().low(), request.range().high()}, figure);

  Series found = {.label = "critical points", .style = Series::Style::kPoints};
  for (int i = 0; i < std::ssize(lines); ++i) {
    const v1::Finding& critical = lines[i].findings(lines[i].preferred());
    if (!critical.has_estimate()) continue;
    found.points.push_back({request.across().values(i), WithWholeError(critical.estimate())});
  }
  AddSeries(quantity, found, figure);

  std::string label = "directed walks";
  for (const v1::PhaseBoundary& boundary : directed.boundaries()) {
    Series line = {
        .label = std::exchange(label, ""), .style = Series::Style::kFit, .colour = kBlack};
    for (int i = 0; i < boundary.horizontal_size(); ++i) {
      line.points.push_back({boundary.horizontal(i), {boundary.vertical(i)}});
    }
    AddSeries("directed " + absl::StrJoin(boundary.phases(), "/"), line, figure);
  }
  return figure;
}

}  // namespace permea::cli
