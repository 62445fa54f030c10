#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "client/cli/commands/commands.h"
#include "client/cli/figure/line_plots.h"
#include "client/cli/flags/description.h"
#include "client/cli/flags/model_flags.h"
#include "client/cli/input/values.h"
#include "client/cli/report/answers.h"
#include "client/cli/report/figure_query.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

constexpr const char* kUsualCurvesFile = "curves.png";
constexpr int kPointsPerCurve = 201;
constexpr size_t kMostCurvePanels = 6;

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

LinePlot PlotOf(const std::string& quantity, const FigureQuery& query,
                const std::vector<v1::QueryResponse>& answers) {
  const WeightAxis& weight = query.axes.front();
  LinePlot plot{
      .x = weight.axis,
      .y = {.label = FormulaLabel(FindField(query.description, quantity).printed_label())}};
  size_t point = 0;
  for (const v1::QueryResponse& answer : answers) {
    const v1::Column* column = FindColumn(answer, quantity);
    for (int i = 0; i < answer.reliable_size(); ++i, point = (point + 1) % weight.values.size()) {
      if (point == 0) {
        const bool limit = answer.length() == kInfiniteLength;
        plot.series.push_back(
            {.label = WeightLabel("n") + (limit ? " → ∞" : " = " + LengthText(answer.length()))});
      }
      if (column == nullptr) continue;
      plot.series.back().points.push_back(
          {weight.values[point], {column->values(i), column->errors(i)}, IsTrusted(answer, i)});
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
  PERMEA_ASSIGN_OR_RETURN(std::vector<std::string> quantities,
                          arguments.List("--quantity", ParseName));
  if (quantities.size() > kMostCurvePanels) {
    return absl::InvalidArgumentError(
        absl::StrCat("--quantity: a figure has room for ", kMostCurvePanels, "; draw two figures"));
  }
  PERMEA_ASSIGN_OR_RETURN(FigureQuery query, FigureQuery::Read(invocation, 1, kPointsPerCurve));
  if (lengths.empty()) {
    PERMEA_ASSIGN_OR_RETURN(lengths, HalvingLengths(query.model));
  }
  if (quantities.empty()) {
    const auto& weight = FindWeight(query.description, query.axes.front().name);
    quantities = {weight.density_field(), weight.variance_field()};
  }
  query.request.mutable_lengths()->Add(lengths.begin(), lengths.end());

  PERMEA_ASSIGN_OR_RETURN(const auto answers,
                          AskAndRecord(invocation.service, query.request, files));
  PERMEA_RETURN_IF_ERROR(CheckQuantities(answers, quantities));
  std::vector<LinePlot> panels;
  for (const std::string& quantity : quantities) {
    if (absl::c_linear_search(answers.front().unknown_columns(), quantity)) {
      return absl::InvalidArgumentError(absl::StrCat(
          "--quantity: this method cannot give ", quantity, "; draw another, such as log_z_ratio"));
    }
    panels.push_back(PlotOf(quantity, query, answers));
  }
  return Deliver(Draw(FigureTitle(arguments, query, answers.front()), panels), files,
                 invocation.format);
}

}  // namespace

Command CurvesCommand() {
  return {.name = "curves",
          .summary = "Draw quantities along one weight, for several lengths",
          .details =
              R"(X is LOW:HIGH[:COUNT][:log] for the weight that varies, and one value for others.
Bands are one standard error, and unreliable stretches are dotted.
The data are written beside the figure, as a .csv file of the same name.

Examples:
  permea curves pulled-localised -w 0.5:4 -y 2
  permea curves localisation --length 32,64,128 --quantity density_m,variance_m
  permea curves directed -b 0.5 -w 1:3 --length 64,256,inf --output directed.pdf)",
          .flags = WithFigureFlags(
              {{"--length", "N,...", "A curve each [the longest, and its halves]"},
               {"--quantity", "NAME,...",
                "Fields of permea query, a panel each\n[the weight's density and variance]"}},
              kUsualCurvesFile),
          .run = DrawCurves};
}

}  // namespace permea::cli
