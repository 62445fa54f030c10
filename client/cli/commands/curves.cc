#include <cmath>
#include <map>

#include "absl/strings/str_cat.h"
#include "client/cli/commands/commands.h"
#include "client/cli/figure/line_plots.h"
#include "client/cli/flags/description.h"
#include "client/cli/flags/model_flags.h"
#include "client/cli/input/values.h"
#include "client/cli/report/answers.h"
#include "client/cli/report/figure_flags.h"
#include "client/cli/report/figure_query.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

constexpr const char* kUsualCurvesFile = "curves.png";
constexpr int kPointsPerCurve = 201;

// Returns the longest length, and up to three more that each are at most half the one before.
absl::StatusOr<std::vector<int>> HalvingLengths(const v1::Model& model) {
  PERMEA_ASSIGN_OR_RETURN(const int longest, LongestLength(model));
  if (longest == kInfiniteLength) return std::vector{16, 64, 256, kInfiniteLength};
  std::vector<int> lengths;
  for (auto length = model.lengths().rbegin(); length != model.lengths().rend(); ++length) {
    if (lengths.empty() || (lengths.size() < 4 && *length >= 4 && *length <= lengths.front() / 2)) {
      lengths.insert(lengths.begin(), *length);
    }
  }
  return lengths;
}

double ValueOfVariable(const v1::QueryResponse& answer, const std::string& name, int point) {
  for (const v1::WeightValues& variable : answer.weights()) {
    if (variable.name() == name) return variable.values(point);
  }
  return NAN;
}

// Returns what tells the curve through a point from the others.
std::string CurveLabel(const FigureQuery& query, const v1::QueryResponse& answer, int point) {
  const bool limit = answer.length() == kInfiniteLength;
  std::string length = WeightLabel("n") + (limit ? " → ∞" : " = " + LengthText(answer.length()));
  if (!query.listed) return length;
  return absl::StrCat(WeightLabel(SymbolOf(query.description, *query.listed)), " = ",
                      ExactText(ValueOfVariable(answer, *query.listed, point)),
                      query.request.lengths_size() > 1 ? ", " + length : "");
}

LinePlot PlotOf(const std::string& quantity, const FigureQuery& query,
                const std::vector<v1::QueryResponse>& answers) {
  const WeightAxis& along = query.axes.front();
  LinePlot plot{
      .x = along.axis,
      .y = {.label = FormulaLabel(FindField(query.description, quantity).printed_label())}};
  std::map<std::string, size_t> places;
  for (const v1::QueryResponse& answer : answers) {
    const v1::Column* column = FindColumn(answer, quantity);
    for (int i = 0; i < answer.reliable_size(); ++i) {
      const auto [place, is_new] = places.emplace(CurveLabel(query, answer, i), places.size());
      if (is_new) plot.series.push_back({.label = place->first});
      std::vector<Series::Point>& points = plot.series[place->second].points;
      const double x = ValueOfVariable(answer, along.name, i);
      // A length or a value that is given twice has one curve.
      if (column == nullptr || (!points.empty() && x <= points.back().x)) continue;
      points.push_back({x, {column->values(i), column->errors(i)}, IsTrusted(answer, i)});
    }
  }
  return plot;
}

absl::Status DrawCurves(Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  PERMEA_ASSIGN_OR_RETURN(
      FigureFiles files,
      FigureFiles::Create(arguments.Text("--output").value_or(kUsualCurvesFile)));
  PERMEA_ASSIGN_OR_RETURN(std::vector<int> lengths, arguments.List("--length", ParseLength));
  PERMEA_ASSIGN_OR_RETURN(std::vector<std::string> quantities, ReadPanelQuantities(arguments));
  PERMEA_ASSIGN_OR_RETURN(FigureQuery query, FigureQuery::Read(invocation, 1, kPointsPerCurve));
  if (lengths.empty()) {
    PERMEA_ASSIGN_OR_RETURN(lengths, HalvingLengths(query.model));
    if (query.listed) lengths.erase(lengths.begin(), lengths.end() - 1);
  }
  if (quantities.empty()) {
    const auto& weight = FindWeight(query.description, query.axes.front().name);
    quantities = {weight.density_field(), weight.variance_field()};
  }
  query.request.mutable_lengths()->Add(lengths.begin(), lengths.end());

  PERMEA_ASSIGN_OR_RETURN(const auto answers, AskForFigure(invocation.service, query.request));
  PERMEA_RETURN_IF_ERROR(CheckPanelQuantities(answers, quantities));
  PERMEA_RETURN_IF_ERROR(RecordAnswers(answers, files));
  std::vector<LinePlot> panels;
  panels.reserve(quantities.size());
  for (const std::string& quantity : quantities) panels.push_back(PlotOf(quantity, query, answers));
  PERMEA_RETURN_IF_ERROR(Restyle(arguments, panels));
  return Deliver(Draw(FigureTitle(arguments, query, answers.front()), panels), files,
                 invocation.format);
}

}  // namespace

Command CurvesCommand() {
  return {
      .name = "curves",
      .summary = "Draw quantities along a weight, the temperature or the force",
      .details =
          R"(X is LOW:HIGH[:COUNT][:log] for what varies, and one value for the others.
One of those may be a list, such as -T 0.5,1,2, which gives a curve each.
Bands are one standard error, and unreliable stretches are dotted.
The data are written beside the figure, as a .csv file of the same name.

Examples:
  permea curves pulled-localised -w 0.5:4 -y 2
  permea curves localisation --length 32,64,128 --quantity density_m,variance_m
  permea curves localisation -T 0.5:3 --energy w=-1
  permea curves pulled-localised -T 0.7,1,1.5 --energy w=-1 --force 0:3
  permea curves directed -b 0.5 -w 1:3 --length 64,256,inf --output directed.pdf)",
      .flags = WithFigureFlags({{"--length", "N,...", "A curve each [the longest, and its halves]"},
                                {"--quantity", "NAME,...",
                                 "Fields of permea query, a panel each\n[the weight's density and "
                                 "variance; along\nT, the energy and the specific heat]"}},
                               kUsualCurvesFile),
      .run = DrawCurves};
}

}  // namespace permea::cli
