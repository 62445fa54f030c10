#include "client/cli/report/critical_figures.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "client/cli/flags/description.h"
#include "client/cli/input/values.h"

namespace permea::cli {
namespace {

// Gives the label of a finding's points, or "" for a finding that is not in the panel.
using LabelOfFinding = std::function<std::string(const v1::Finding&)>;

// Two methods can have the same points, so all markers but the first are open.
constexpr std::array kMarkersOfMethods = {Series::Marker::kDisc, Series::Marker::kOpenSquare,
                                          Series::Marker::kOpenCircle,
                                          Series::Marker::kOpenTriangle, Series::Marker::kCross};

int LongestOf(const AnalysedLine& line) { return *line.response.lengths().rbegin(); }

std::string SearchedLabel(const AnalysedLine& line) {
  return WeightLabel(SymbolOf(line.description, line.request.weight()));
}

std::string CriticalQuantity(const AnalysedLine& line) { return line.request.weight() + "_c"; }

std::string FieldLabel(const AnalysedLine& line, const std::string& field) {
  return FormulaLabel(FindField(line.description, field).printed_label());
}

std::string LengthLabel(int length) { return absl::StrCat(WeightLabel("n"), " = ", length); }

// The name of a quantity is one letter, and that of a size is longer.
bool FollowsSize(const AnalysedLine& line) { return line.response.order_parameter().size() > 1; }

std::string LocalExponentLabel(const AnalysedLine& line) {
  const std::string symbol =
      FollowsSize(line) ? "ν" : "φ@_" + WeightLabel(line.response.order_parameter());
  return absl::StrCat(symbol, "^{(", WeightLabel("n"), ")}");
}

std::string MethodLabel(const AnalysedLine& line, absl::string_view method) {
  if (absl::ConsumePrefix(&method, "peaks_")) return FieldLabel(line, std::string(method));
  return absl::StrReplaceAll(method, {{"_", " "}});
}

// Returns a text such as "w_c = 1.7756(3)".
std::string ValueLabel(const AnalysedLine& line, const v1::Finding& finding) {
  const std::string value = ConciseText(WithWholeError(finding.estimate()));
  return absl::StrCat(QuantityLabel(line.description, finding.quantity()), " = ",
                      absl::StrReplaceAll(value, {{"-", "−"}}));
}

// Returns the line and the band of a critical weight.
Series RuleOf(const AnalysedLine& line, const v1::Finding& critical) {
  return {.label = ValueLabel(line, critical),
          .points = {{0, WithWholeError(critical.estimate())}},
          .error_label = absl::StrCat(QuantityLabel(line.description, critical.quantity()), " ",
                                      kWholeErrorLabel)};
}

// Marks a critical weight on the horizontal axis of the last panel.
void MarkWeight(const AnalysedLine& line, const v1::Finding& critical, CriticalFigure& figure) {
  if (!critical.has_estimate()) return;
  LinePlot& plot = figure.panels.back();
  plot.at_x.push_back(RuleOf(line, critical));
  const auto [weight, error] = WithWholeError(critical.estimate());
  for (const double end : {0.0, 1.0}) {
    figure.Record(critical.quantity(), 0, weight, Measurement{end});
  }
  for (const double sign : {-1, 1}) {
    figure.Record(critical.quantity() + " band", 0, weight + sign * error, Cell());
  }
}

const v1::Finding& PreferredFinding(const AnalysedLine& line) {
  return line.response.findings(line.response.preferred());
}

// Adds the points from the length `shortest` on, the fit and, for an extrapolation, its limit.
void AddFinding(const v1::Finding& finding, const std::string& label, int colour, int shortest,
                CriticalFigure& figure) {
  const std::string name = absl::StrCat(finding.quantity(), " ", finding.method());
  const v1::Finding::Points& points = finding.points();
  Series measured = {.label = label,
                     .style = Series::Style::kPoints,
                     .colour = colour,
                     .marker = kMarkersOfMethods[colour % kMarkersOfMethods.size()]};
  std::vector<int> lengths;
  for (int i = 0; i < points.values_size(); ++i) {
    if (points.lengths(i) < shortest) continue;
    measured.points.push_back({points.x(i), {points.values(i), points.errors(i)}});
    lengths.push_back(points.lengths(i));
  }
  figure.AddSeries(name, measured, lengths);
  if (!finding.has_estimate()) return;

  Series fit = {.label = "fit", .style = Series::Style::kFit, .colour = colour};
  for (int i = 0; i < finding.fit().x_size(); ++i) {
    fit.points.push_back({finding.fit().x(i), {finding.fit().values(i)}});
  }
  figure.AddSeries(name + " fit", fit);
  if (figure.panels.back().x.logarithmic) return;
  figure.AddSeries(name + " limit", {.label = absl::StrCat("limit ", kWholeErrorLabel),
                                     .style = Series::Style::kPoints,
                                     .points = {{0, WithWholeError(finding.estimate())}},
                                     .colour = colour,
                                     .marker = Series::Marker::kOpenDiamond,
                                     .error_label = ""});
}

// Fills the last panel with findings, and returns whether any had points.
bool AddFindings(const AnalysedLine& line, const LabelOfFinding& label_of, CriticalFigure& figure) {
  int colour = 0;
  for (const v1::Finding& finding : line.response.findings()) {
    const std::string label = label_of(finding);
    if (label.empty() || finding.points().values().empty()) continue;
    // Short walks have large widths, where they would squeeze the points that the fits rest on.
    int shortest = figure.panels.back().x.logarithmic ? 0 : LongestOf(line) / 32;
    if (finding.has_estimate()) shortest = std::min(shortest, finding.estimate().shortest_length());
    AddFinding(finding, label, colour++, shortest, figure);
  }
  return figure.KeepPanel();
}

// Adds a panel of findings against the width of the transition, and returns whether it stays.
bool AddExtrapolations(const AnalysedLine& line, const std::string& heading,
                       const std::string& label, const LabelOfFinding& label_of,
                       CriticalFigure& figure) {
  const std::string& varied = FindWeight(line.description, line.request.weight()).quantity();
  figure.AddPanel(heading,
                  {varied.empty() ? "width of the transition"
                                  : absl::StrCat("width 1/sd(", WeightLabel(varied), ")")},
                  {label});
  if (!AddFindings(line, label_of, figure)) return false;
  Axis& widths = figure.panels.back().x;
  for (const Series& series : figure.panels.back().series) {
    if (series.style != Series::Style::kPoints) continue;
    for (const Series::Point& point : series.points) {
      widths.high = std::max(widths.high, 1.04 * point.x);
    }
  }
  if (widths.high == 0) widths.high = 1;
  widths.low = -0.04 * widths.high;
  return true;
}

// Adds a panel of findings against the length, on logarithmic axes.
void AddPowerLaws(const AnalysedLine& line, const std::string& heading, const std::string& label,
                  const LabelOfFinding& label_of, CriticalFigure& figure) {
  figure.AddPanel(heading,
                  {WeightLabel("n"), line.response.lengths(0) / 1.2, LongestOf(line) * 1.2, true},
                  {.label = label, .logarithmic = true});
  AddFindings(line, label_of, figure);
}

// Adds a panel of the fitted or of the local exponents, with a line at the critical weight.
void AddExponentCurves(const AnalysedLine& line, bool local, const std::string& heading,
                       const std::string& label, CriticalFigure& figure) {
  const v1::WeightRange& range = line.request.range();
  figure.AddPanel(heading, {SearchedLabel(line), range.low(), range.high()}, {label});
  for (const v1::ExponentCurve& curve : line.response.exponent_curves()) {
    if ((curve.length() > 0) != local) continue;
    Series series = {.label = local ? LengthLabel(curve.length())
                                    : QuantityLabel(line.description, curve.quantity())};
    for (int i = 0; i < curve.weights_size(); ++i) {
      series.points.push_back({curve.weights(i), {curve.values(i), curve.errors(i)}});
    }
    figure.AddSeries(curve.quantity() + (local ? " local" : " fitted"), series, {curve.length()});
  }
  if (figure.KeepPanel()) MarkWeight(line, PreferredFinding(line), figure);
}

CriticalFigure ExponentsFigure(const AnalysedLine& line) {
  const std::string local = LocalExponentLabel(line);
  const std::string exponent = FollowsSize(line) ? "nu" : "phi_" + line.response.order_parameter();
  CriticalFigure figure;
  AddExponentCurves(line, false, "from a power law", FollowsSize(line) ? "exponent" : "φ", figure);
  AddExponentCurves(line, true, "local exponent", local, figure);
  AddExtrapolations(
      line, "at the crossings", local,
      [&](const v1::Finding& finding) {
        return finding.quantity() == exponent && finding.method() == "crossings" ? "crossings" : "";
      },
      figure);
  return figure;
}

// Adds a panel of the critical weights whose method is `wanted`, with the one to quote.
void AddCriticalWeights(const AnalysedLine& line, const std::string& heading,
                        bool (*wanted)(const std::string& method), CriticalFigure& figure) {
  const auto label_of = [&](const v1::Finding& finding) {
    const bool shown = finding.quantity() == CriticalQuantity(line) && wanted(finding.method());
    return shown ? MethodLabel(line, finding.method()) : "";
  };
  const v1::Finding& critical = PreferredFinding(line);
  if (!AddExtrapolations(line, heading, SearchedLabel(line), label_of, figure)) return;
  if (!critical.has_estimate()) return;
  figure.panels.back().at_y.push_back(RuleOf(line, critical));
  figure.Record(critical.quantity(), 0, Cell(), WithWholeError(critical.estimate()));
}

CriticalFigure ExtrapolationFigure(const AnalysedLine& line) {
  using Method = const std::string&;
  CriticalFigure figure;
  AddCriticalWeights(
      line, "crossings of " + LocalExponentLabel(line),
      [](Method method) { return method == "crossings"; }, figure);
  AddCriticalWeights(
      line, "peaks", [](Method method) { return absl::StartsWith(method, "peaks_"); }, figure);
  AddCriticalWeights(
      line, "crossings of the local density",
      [](Method method) { return method == "density_crossings"; }, figure);
  AddExtrapolations(
      line, "jumps", "jump",
      [&](const v1::Finding& finding) {
        const std::string& quantity = finding.quantity();
        return absl::StartsWith(quantity, "jump_") ? QuantityLabel(line.description, quantity) : "";
      },
      figure);
  AddPowerLaws(
      line, "scaling fit", FieldLabel(line, "density_m"),
      [&](const v1::Finding& finding) {
        const bool shown = finding.quantity() == "phi_m" && finding.method() == "scaling_fit";
        return shown ? "at the fitted " + QuantityLabel(line.description, CriticalQuantity(line))
                     : "";
      },
      figure);
  return figure;
}

CriticalFigure ScalingFigure(const AnalysedLine& line) {
  CriticalFigure figure;
  AddPowerLaws(
      line, "at " + QuantityLabel(line.description, CriticalQuantity(line)),
      FollowsSize(line) ? "mean" : "density",
      [&](const v1::Finding& finding) -> std::string {
        if (finding.method() != "power_law") return "";
        if (finding.quantity() == "nu") {
          return FieldLabel(line, FollowsSize(line) ? line.response.order_parameter() : "r2");
        }
        return FieldLabel(line, absl::StrReplaceAll(finding.quantity(), {{"phi", "density"}}));
      },
      figure);
  AddPowerLaws(
      line, "peaks", "height",
      [&](const v1::Finding& finding) {
        return finding.quantity() == "height_exponent" ? MethodLabel(line, finding.method()) : "";
      },
      figure);
  return figure;
}

// Adds a panel of the curves of a collapse, and returns whether there are any.
bool AddCollapseCurves(const AnalysedLine& line, bool scaled, const std::string& x_label,
                       const std::string& y_label, CriticalFigure& figure) {
  const v1::Collapse& collapse = line.response.collapse();
  figure.AddPanel(scaled ? "after scaling" : "before scaling", {x_label, INFINITY, -INFINITY},
                  {y_label});
  LinePlot& plot = figure.panels.back();
  plot.own_legend = false;
  for (const v1::Collapse::Curve& curve : collapse.curves()) {
    Series series = {.label = LengthLabel(curve.length())};
    for (int i = 0; i < curve.weights_size(); ++i) {
      const Series::Point& point = series.points.emplace_back(
          scaled ? Series::Point{curve.x(i), {curve.values(i), curve.errors(i)}}
                 : Series::Point{curve.weights(i),
                                 {curve.unscaled_values(i), curve.unscaled_errors(i)}});
      plot.x.low = std::min(plot.x.low, point.x);
      plot.x.high = std::max(plot.x.high, point.x);
    }
    figure.AddSeries(collapse.field() + (scaled ? " scaled" : ""), series, {curve.length()});
  }
  return figure.KeepPanel();
}

std::string CollapseNote(const AnalysedLine& line, const v1::Finding& finding) {
  if (finding.quantity() == "mismatch") {
    return absl::StrFormat("mismatch %.2g%%", 100 * finding.estimate().value());
  }
  const bool given = line.request.collapse().given().contains(finding.quantity());
  return ValueLabel(line, finding) + (given ? ", given" : "");
}

CriticalFigure CollapseFigure(const AnalysedLine& line) {
  const std::string unscaled = FieldLabel(line, line.response.collapse().field());
  std::vector<v1::Finding> parameters;
  std::ranges::copy_if(line.response.findings(), std::back_inserter(parameters),
                       [](const v1::Finding& finding) {
                         return finding.method() == "collapse" && finding.has_estimate();
                       });
  CriticalFigure figure;
  if (!AddCollapseCurves(line, false, SearchedLabel(line), unscaled, figure)) return figure;
  for (const v1::Finding& finding : parameters) {
    if (finding.quantity() == CriticalQuantity(line)) MarkWeight(line, finding, figure);
  }
  // The label of a density ends in "/n" already.
  AddCollapseCurves(
      line, true,
      absl::StrCat("(", SearchedLabel(line), " − ",
                   QuantityLabel(line.description, CriticalQuantity(line)), ") ", WeightLabel("n"),
                   "^{φ}"),
      unscaled + (FollowsSize(line) ? absl::StrCat("/", WeightLabel("n"), "^{2ν}") : "^{φ}"),
      figure);
  for (const v1::Finding& finding : parameters) {
    figure.panels.back().notes.push_back(CollapseNote(line, finding));
    figure.Record(finding.quantity(), 0, Cell(), WithWholeError(finding.estimate()));
  }
  return figure;
}

}  // namespace

absl::StatusOr<FigureOfLine> ParseFigureOfLine(const std::string& name) {
  if (name == "exponents") return &ExponentsFigure;
  if (name == "extrapolation") return &ExtrapolationFigure;
  if (name == "scaling") return &ScalingFigure;
  if (name == "collapse") return &CollapseFigure;
  return absl::InvalidArgumentError(Quoted(name) +
                                    " is not one of exponents, extrapolation, scaling, collapse");
}

CriticalFigure UsualFigure(const AnalysedLine& line) {
  if (line.request.has_collapse()) return CollapseFigure(line);
  const bool first_order = line.response.order().verdict() == "first-order";
  return first_order ? ExtrapolationFigure(line) : ExponentsFigure(line);
}

}  // namespace permea::cli
