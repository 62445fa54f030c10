#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/cli/commands/commands.h"
#include "client/cli/connection/invocation.h"
#include "client/cli/figure/figure_files.h"
#include "client/cli/flags/description.h"
#include "client/cli/flags/model_flags.h"
#include "client/cli/input/values.h"
#include "client/cli/process/signals.h"
#include "client/cli/report/critical_figures.h"
#include "client/cli/report/critical_report.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

using AnalysedLines = std::vector<v1::FindCriticalPointsResponse>;

// Reads one weight's flag. LOW:HIGH is the range to search, several values trace a boundary, and a
// single value is held.
absl::Status ReadCriticalWeight(const Arguments& arguments, const std::string& name,
                                v1::FindCriticalPointsRequest& request) {
  const std::string flag = "-" + name;
  const std::vector<std::string> items = arguments.Items(flag);
  if (items.size() == 1 && std::ranges::count(items.front(), ':') == 1) {
    PERMEA_ASSIGN_OR_RETURN(const Range range, Arguments::About(flag, ParseRange(items.front())));
    if (request.has_range()) {
      return absl::InvalidArgumentError(
          absl::StrCat("both -", request.weight(), " and ", flag,
                       " are ranges; the analysis runs along one weight. To trace a boundary "
                       "across the other, list its values or give LOW:HIGH:COUNT"));
    }
    request.set_weight(name);
    request.mutable_range()->set_low(range.low);
    request.mutable_range()->set_high(range.high);
    return absl::OkStatus();
  }
  PERMEA_ASSIGN_OR_RETURN(const std::vector<double> values,
                          Arguments::About(flag, ParseValues(items)));
  if (values.size() == 1) {
    (*request.mutable_held_weights())[name] = values.front();
    return absl::OkStatus();
  }
  if (request.has_across()) {
    return absl::InvalidArgumentError(
        absl::StrCat("both -", request.across().name(), " and ", flag,
                     " have several values; a boundary is traced across one weight, and along "
                     "another that is given as LOW:HIGH"));
  }
  request.mutable_across()->set_name(name);
  request.mutable_across()->mutable_values()->Add(values.begin(), values.end());
  return absl::OkStatus();
}

absl::StatusOr<v1::FindCriticalPointsRequest> ReadCriticalRequest(const Arguments& arguments) {
  v1::FindCriticalPointsRequest request;
  PERMEA_ASSIGN_OR_RETURN(*request.mutable_model(), ReadModel(arguments));
  PERMEA_ASSIGN_OR_RETURN(const v1::HeightRule rule, ReadHeightRule(arguments));
  request.set_height_rule(rule);
  for (const std::string& name : WeightNames()) {
    if (arguments.Has("-" + name))
      PERMEA_RETURN_IF_ERROR(ReadCriticalWeight(arguments, name, request));
  }
  if (!request.has_range()) {
    return absl::InvalidArgumentError(
        "say where to look: give one weight as LOW:HIGH, as in -w 1.5:2.5");
  }
  PERMEA_ASSIGN_OR_RETURN(const std::vector<int> lengths, arguments.List("--length", ParseLength));
  if (lengths.size() == 1 && lengths.front() > 0) {
    request.set_longest_length(lengths.front());
  } else {
    request.mutable_lengths()->Add(lengths.begin(), lengths.end());
  }
  PERMEA_ASSIGN_OR_RETURN(const auto order_parameter,
                          arguments.Optional("--order-parameter", ParseName));
  request.set_order_parameter(order_parameter.value_or(""));
  request.set_fix_across(arguments.Has("--fix-across"));
  request.set_with_exponent_curves(arguments.Has("--output") && !request.has_across());
  return request;
}

absl::Status CheckFigureFlags(const Arguments& arguments,
                              const v1::FindCriticalPointsRequest& request) {
  for (const char* flag : {"--figure", "--boundaries", "--title"}) {
    if (!arguments.Has(flag) || arguments.Has("--output")) continue;
    return absl::InvalidArgumentError(absl::StrCat(flag, " is for a figure; add --output FILE"));
  }
  if (arguments.Has("--figure") && request.has_across()) {
    return absl::InvalidArgumentError(
        "a traced boundary has one figure; leave out --figure, or give the second weight one "
        "value");
  }
  if (arguments.Has("--boundaries") && !request.has_across()) {
    return absl::InvalidArgumentError(
        "--boundaries needs a traced boundary; give a second weight several values");
  }
  const auto& values = request.across().values();
  if (arguments.Has("--output") && request.has_across() &&
      std::ranges::count(values, values.Get(0)) == values.size()) {
    return absl::InvalidArgumentError("the figure of a boundary needs two different values of " +
                                      request.across().name());
  }
  return absl::OkStatus();
}

absl::StatusOr<AnalysedLines> Analyse(Service& service,
                                      const v1::FindCriticalPointsRequest& request) {
  AnalysedLines lines;
  PERMEA_RETURN_IF_ERROR(service.Call([&](const Client& client) {
    lines.clear();
    return client.FindCriticalPoints(request, [&](const v1::FindCriticalPointsResponse& line) {
      lines.push_back(line);
      return absl::OkStatus();
    });
  }));
  if (std::ssize(lines) == std::max(1, request.across().values_size())) return lines;
  return absl::InternalError("the server did not analyse every line");
}

std::string CriticalTitle(const v1::FindCriticalPointsRequest& request,
                          const v1::FindCriticalPointsResponse& line) {
  std::string title = ShortTitle(request.model());
  for (const v1::WeightValues& weight : line.held_weights()) {
    if (weight.name() == request.across().name() ||
        request.model().fixed().contains(weight.name())) {
      continue;
    }
    absl::StrAppend(&title, ",  ", weight.name(), " = ", ExactText(weight.values(0)));
  }
  if (!request.fix_across()) absl::StrAppend(&title, ",  n ≤ ", *line.lengths().rbegin());
  return title;
}

absl::StatusOr<CriticalFigure> TracedFigure(Invocation& invocation,
                                            const v1::FindCriticalPointsRequest& request,
                                            const AnalysedLines& lines) {
  if (!invocation.arguments.Has("--boundaries")) return BoundaryFigure(request, lines, {});
  PERMEA_ASSIGN_OR_RETURN(const auto directed, invocation.service.Call([&](const Client& client) {
    return client.TraceDirectedBoundaries(PlaneOfBoundary(request, lines.front()));
  }));
  return BoundaryFigure(request, lines, directed);
}

absl::Status SaveFigure(const std::string& title, const CriticalFigure& figure,
                        FigureFiles& files) {
  if (figure.rows.empty()) {
    return absl::FailedPreconditionError(
        "the figure would be empty, so none was written; the findings give the reasons");
  }
  PERMEA_ASSIGN_OR_RETURN(const Sink data, files.AddData());
  PERMEA_RETURN_IF_ERROR(WriteRows(Format::kCsv, CriticalFigure::Fields(), figure.rows, data));
  const absl::Status status = files.Commit(Draw(title, figure.panels));
  if (!status.ok()) return StopRequested() ? absl::CancelledError("interrupted") : status;
  Tell("Wrote " + OnOneLine(absl::StrJoin(files.paths(), " and ")));
  return absl::OkStatus();
}

absl::Status FindCritical(Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  PERMEA_ASSIGN_OR_RETURN(const v1::FindCriticalPointsRequest request,
                          ReadCriticalRequest(arguments));
  PERMEA_RETURN_IF_ERROR(CheckFigureFlags(arguments, request));
  PERMEA_ASSIGN_OR_RETURN(
      const FigureOfLine figure_of_line,
      Arguments::About("--figure",
                       ParseFigureOfLine(arguments.Text("--figure").value_or("exponents"))));
  std::optional<FigureFiles> files;
  if (arguments.Has("--output")) {
    PERMEA_ASSIGN_OR_RETURN(files, FigureFiles::Create(*arguments.Text("--output")));
  }

  PERMEA_ASSIGN_OR_RETURN(const AnalysedLines lines, Analyse(invocation.service, request));
  PERMEA_RETURN_IF_ERROR(
      PrintFindings(lines, !request.has_across() || arguments.Has("--all"), invocation.format));
  if (!files.has_value()) return absl::OkStatus();
  PERMEA_ASSIGN_OR_RETURN(const v1::Description description, invocation.service.Describe());
  PERMEA_ASSIGN_OR_RETURN(const CriticalFigure figure,
                          request.has_across()
                              ? TracedFigure(invocation, request, lines)
                              : figure_of_line(description, request, lines.front()));
  return SaveFigure(arguments.Text("--title").value_or(CriticalTitle(request, lines.front())),
                    figure, *files);
}

}  // namespace

Command CriticalCommand() {
  const std::string tracing = "Tracing a boundary";
  const std::string figure = "The figure";
  return {
      .name = "critical",
      .summary = "Locate a phase transition, and measure its exponents",
      .details = R"(X is LOW:HIGH for the weight to search along, and one value for another weight.
A list 2,4,6 or a grid LOW:HIGH:COUNT traces a boundary across a second weight.
Each estimate has a statistical and a systematic error, and * marks the critical
weight to quote. Where a method finds nothing, it gives the reason and no number,
and the exit status is still 0.
A figure's data are written beside it, as a .csv file of the same name.

Examples:
  permea critical directed -b 0 -w 1.5:3
  permea critical localised-bisolvent --fix w=6 -b 3.3:3.6 --output exponents.png
  permea critical localisation -w 0.9:2 --figure extrapolation --output peaks.pdf
  permea critical pulled-bisolvent -b 1:4 -y 2:6:5 --boundaries --output line.png
  permea critical localised-bisolvent -b 1:7 -w 4,6,8 --fix-across --all
  permea critical collapse -u 1.5:2.4)",
      .flags = WithQuestionFlags(
          {{"--length", "N[,...]",
            "The longest walk to use, or all the lengths\n[the longest kept; 1024 for directed]"},
           {"--order-parameter", "NAME",
            "The quantity or size whose local exponent is\ncrossed [that of the weight; but m "
            "along b,\nand r2 along u and k]"},
           {"--fix-across", "",
            "Read each value of the second weight from\nthe jobs that --fix it there", tracing},
           {"--all", "", "Print every finding [the preferred weight]", tracing},
           {"--output", "FILE", "Draw a .png, .svg or .pdf", figure},
           {"--figure", "KIND",
            "exponents, extrapolation or scaling, unless\na boundary is traced [exponents]",
            figure},
           {"--boundaries", "", "Lay those of directed walks over a boundary", figure},
           {"--title", "TEXT", "Replace the title", figure}}),
      .run = FindCritical};
}

}  // namespace permea::cli
