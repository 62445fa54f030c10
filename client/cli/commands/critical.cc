#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/cli/commands/commands.h"
#include "client/cli/connection/invocation.h"
#include "client/cli/figure/figure_files.h"
#include "client/cli/flags/description.h"
#include "client/cli/flags/model_flags.h"
#include "client/cli/flags/model_lookup.h"
#include "client/cli/flags/thermal_flags.h"
#include "client/cli/input/values.h"
#include "client/cli/process/signals.h"
#include "client/cli/report/boundary_figure.h"
#include "client/cli/report/critical_figures.h"
#include "client/cli/report/critical_report.h"
#include "client/cli/report/figure_flags.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

using AnalysedLines = std::vector<v1::FindCriticalPointsResponse>;

// Reads one variable's flag. LOW:HIGH is the range to search, several values trace a boundary, and
// a single value is held.
absl::Status ReadCriticalWeight(const Arguments& arguments, const std::string& name,
                                v1::FindCriticalPointsRequest& request) {
  const std::string flag = FlagOfVariable(name);
  const std::vector<std::string> items = arguments.Items(flag);
  if (items.size() == 1 && std::ranges::count(items.front(), ':') == 1) {
    PERMEA_ASSIGN_OR_RETURN(const Range range, Arguments::About(flag, ParseRange(items.front())));
    if (request.has_range()) {
      return absl::InvalidArgumentError(
          absl::StrCat("both ", FlagOfVariable(request.weight()), " and ", flag,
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
        absl::StrCat("both ", FlagOfVariable(request.across().name()), " and ", flag,
                     " have several values; a boundary is traced across one weight, and along "
                     "another that is given as LOW:HIGH"));
  }
  request.mutable_across()->set_name(name);
  request.mutable_across()->mutable_values()->Add(values.begin(), values.end());
  return absl::OkStatus();
}

absl::Status ReadCollapse(const Arguments& arguments, v1::FindCriticalPointsRequest& request) {
  if (!arguments.Has("--collapse") && !arguments.Has("--given") &&
      arguments.Text("--figure") != "collapse") {
    return absl::OkStatus();
  }
  auto& given = *request.mutable_collapse()->mutable_given();
  PERMEA_ASSIGN_OR_RETURN(const auto items, arguments.List("--given", ParseAssignment));
  for (const auto& [word, text] : items) {
    const bool is_symbol = word == SymbolOf(OwnDescription(), request.weight()) + "_c";
    const std::string name = is_symbol ? request.weight() + "_c" : word;
    if (given.contains(name)) {
      return absl::InvalidArgumentError("--given: " + name + " is given twice; give one value");
    }
    PERMEA_ASSIGN_OR_RETURN(given[name], Arguments::About("--given", ParseNumber(text)));
  }
  return absl::OkStatus();
}

// Reads all of the request but its model.
absl::StatusOr<v1::FindCriticalPointsRequest> ReadCriticalRequest(const Arguments& arguments) {
  v1::FindCriticalPointsRequest request;
  PERMEA_ASSIGN_OR_RETURN(const v1::HeightRule rule, ReadHeightRule(arguments));
  request.set_height_rule(rule);
  for (const std::string& name : VariableNames()) {
    if (!arguments.Has(FlagOfVariable(name))) continue;
    PERMEA_RETURN_IF_ERROR(ReadCriticalWeight(arguments, name, request));
  }
  if (!request.has_range()) {
    return absl::InvalidArgumentError(
        "say where to look: give one weight as LOW:HIGH, as in -w 1.5:2.5");
  }
  if (arguments.Has("--energy") && !arguments.Has("-T")) return EnergiesNeedATemperature();
  PERMEA_RETURN_IF_ERROR(ReadEnergies(arguments, *request.mutable_energies()));
  PERMEA_RETURN_IF_ERROR(ReadCollapse(arguments, request));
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

// Returns the flags that have a meaning only with --output.
std::vector<Flag> CriticalFigureFlags() {
  std::vector<Flag> flags = {
      {"--figure", "KIND",
       "exponents, extrapolation, scaling or collapse,\nunless a boundary is "
       "traced [exponents; but\nextrapolation if it is first-order]",
       kFigureHeading}};
  std::ranges::move(TextFlags(), std::back_inserter(flags));
  for (Flag& flag : PlaneFlags()) {
    flag.heading = "The figure of a boundary";
    flags.push_back(std::move(flag));
  }
  return flags;
}

absl::Status CheckFigureFlags(const Arguments& arguments,
                              const v1::FindCriticalPointsRequest& request) {
  for (const Flag& flag : CriticalFigureFlags()) {
    if (!arguments.Has(flag.name) || arguments.Has("--output")) continue;
    return absl::InvalidArgumentError(flag.name + " is for a figure; add --output FILE");
  }
  if (arguments.Has("--figure") && request.has_across()) {
    return absl::InvalidArgumentError(
        "a traced boundary has one figure; leave out --figure, or give the second weight one "
        "value");
  }
  for (const Flag& flag : PlaneFlags()) {
    if (!arguments.Has(flag.name) || request.has_across()) continue;
    return absl::InvalidArgumentError(
        flag.name + " needs a traced boundary; give a second weight several values");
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
  if (std::ssize(lines) != std::max(1, request.across().values_size())) {
    return absl::InternalError("the server did not analyse every line");
  }
  if (request.has_collapse() && !lines.front().has_collapse()) {
    return absl::FailedPreconditionError(
        "the server is too old to make a data collapse; upgrade it");
  }
  return lines;
}

absl::Status SaveFigure(const Arguments& arguments, const std::string& title, CriticalFigure figure,
                        FigureFiles& files) {
  if (figure.rows.empty()) {
    return absl::FailedPreconditionError(
        "the figure would be empty, so none was written; the findings give the reasons");
  }
  PERMEA_RETURN_IF_ERROR(Restyle(arguments, figure.panels));
  PERMEA_ASSIGN_OR_RETURN(const Sink data, files.AddData());
  PERMEA_RETURN_IF_ERROR(WriteRows(Format::kCsv, CriticalFigure::Fields(), figure.rows, data));
  const absl::Status status =
      files.Commit(Draw(arguments.Text("--title").value_or(title), figure.panels));
  if (!status.ok()) return StopRequested() ? absl::CancelledError("interrupted") : status;
  Tell("Wrote " + OnOneLine(absl::StrJoin(files.paths(), " and ")));
  return absl::OkStatus();
}

absl::Status DrawFindings(Invocation& invocation, const v1::FindCriticalPointsRequest& request,
                          const AnalysedLines& lines, FigureOfLine figure_of_line,
                          FigureFiles& files) {
  const Arguments& arguments = invocation.arguments;
  PERMEA_ASSIGN_OR_RETURN(const v1::Description description, invocation.service.Describe());
  const Conditions conditions(description, lines.front().held_weights(), {request.across().name()},
                              request.energies(), arguments.Has("--force"));
  std::string title = ShortTitle(request.model()) + conditions.TitleText(request.model());
  if (!request.fix_across()) absl::StrAppend(&title, ",  n ≤ ", *lines.front().lengths().rbegin());
  PERMEA_ASSIGN_OR_RETURN(CriticalFigure figure,
                          request.has_across()
                              ? BoundaryFigure(invocation, description, conditions, request, lines)
                              : figure_of_line({description, request, lines.front()}));
  return SaveFigure(arguments, title, std::move(figure), files);
}

absl::Status FindCritical(Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  PERMEA_ASSIGN_OR_RETURN(v1::FindCriticalPointsRequest request, ReadCriticalRequest(arguments));
  PERMEA_RETURN_IF_ERROR(CheckFigureFlags(arguments, request));
  PERMEA_ASSIGN_OR_RETURN(const std::optional<FigureOfLine> figure_of_line,
                          arguments.Optional("--figure", ParseFigureOfLine));
  std::optional<FigureFiles> files;
  if (arguments.Has("--output")) {
    PERMEA_ASSIGN_OR_RETURN(files, FigureFiles::Create(*arguments.Text("--output")));
  }

  PERMEA_ASSIGN_OR_RETURN(*request.mutable_model(), FindModel(invocation));
  PERMEA_ASSIGN_OR_RETURN(const AnalysedLines lines, Analyse(invocation.service, request));
  const bool all = arguments.Has("--all");
  PERMEA_RETURN_IF_ERROR(request.has_across()
                             ? PrintBoundary(lines, all, invocation.format)
                             : PrintFindings(lines.front(), all, invocation.format));
  if (!files.has_value()) return absl::OkStatus();
  return DrawFindings(invocation, request, lines, figure_of_line.value_or(&UsualFigure), *files);
}

}  // namespace

Command CriticalCommand() {
  const std::string tracing = "Tracing a boundary";
  const std::string collapse = "Data collapse";
  std::vector<Flag> flags = {
      {"--length", "N[,...]",
       "The longest walk to use, or all the lengths\n[the longest kept; 1024 for directed]"},
      {"--order-parameter", "NAME",
       "The quantity or size whose local exponent is\ncrossed [that of the weight; but m "
       "along b,\nand r2 along u and k]"},
      {"--all", "",
       "Print every finding [in a table those with a\nnumber; of a boundary the preferred weight]"},
      {"--fix-across", "",
       "Read each value of the second weight from\nthe jobs that --fix it there", tracing},
      {"--collapse", "", "Scale the lengths' curves onto one, and make\nthat the figure", collapse},
      {"--given", "w_c=2,...", "Do so with these not fitted: the critical\nweight, phi or nu",
       collapse},
      {"--output", "FILE", "Draw a .png, .svg or .pdf", kFigureHeading}};
  std::ranges::move(CriticalFigureFlags(), std::back_inserter(flags));
  return {
      .name = "critical",
      .summary = "Locate a phase transition, tell its order, measure its exponents",
      .details = R"(X is LOW:HIGH for the weight to search along, and one value for another weight.
A list 2,4,6 or a grid LOW:HIGH:COUNT traces a boundary across a second weight.
The temperature and the force count as weights.
Each estimate has a statistical and a systematic error, and * marks the critical
weight to quote. Where a method finds nothing, it gives the reason and no number,
and the exit status is still 0.
A figure's data are written beside it, as a .csv file of the same name.

Examples:
  permea critical directed -b 0 -w 1.5:3
  permea critical directed -b 0 -T 1:3 --energy w=-1 --collapse --output fit.png
  permea critical localised-bisolvent --fix w=6 -b 3.3:3.6 --output exponents.png
  permea critical localisation -w 0.9:2 --figure extrapolation --output peaks.pdf
  permea critical pulled-bisolvent -b 1:4 -y 2:6:5 --boundaries --output line.png
  permea critical pulled-localised -T 0.5:1.5:6 --force 0:3 --energy w=-1
  permea critical localised-bisolvent -b 1:7 -w 4,6,8 --fix-across --all
  permea critical collapse -u 1.5:2.4)",
      .flags = WithQuestionFlags(std::move(flags)),
      .run = FindCritical};
}

}  // namespace permea::cli
