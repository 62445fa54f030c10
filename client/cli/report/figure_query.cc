#include "client/cli/report/figure_query.h"

#include <algorithm>
#include <map>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/cli/flags/description.h"
#include "client/cli/flags/model_flags.h"
#include "client/cli/flags/model_lookup.h"
#include "client/cli/flags/thermal_flags.h"
#include "client/cli/input/values.h"
#include "client/cli/process/signals.h"
#include "client/cli/report/answers.h"
#include "client/cli/report/figure_flags.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

// A figure is held in memory, and a page shows no more than this.
constexpr double kMostFigurePoints = 1e6;
constexpr size_t kMostFigurePanels = 6;

using RangesByName = std::map<std::string, Range>;

Range UsualRange(const v1::Description::Weight& weight, const v1::Model& model, bool logarithmic) {
  const v1::WeightRange& usual = logarithmic ? weight.logarithmic_axis() : weight.linear_axis();
  const auto own = model.axes().find(weight.name());
  if (own == model.axes().end()) return {.low = usual.low(), .high = usual.high()};
  const double low = own->second.low();
  const double high = own->second.high();
  return {.low = logarithmic && low == 0 ? std::min(usual.low(), high / 10) : low, .high = high};
}

absl::StatusOr<WeightAxis> MakeAxis(const std::string& name, const std::string& symbol, Range range,
                                    int default_points, bool logarithmic) {
  range.logarithmic |= logarithmic;
  range.count = range.count.value_or(default_points);
  if (range.low > range.high) std::swap(range.low, range.high);
  if (*range.count < 2 || range.low == range.high) {
    return absl::InvalidArgumentError("an axis needs two different ends and at least 2 points");
  }
  PERMEA_ASSIGN_OR_RETURN(std::vector<double> values, Points(range));
  return WeightAxis{
      name, {WeightLabel(symbol), range.low, range.high, range.logarithmic}, std::move(values)};
}

// Puts the variables that are held or listed into the query, and returns those given as ranges.
absl::StatusOr<RangesByName> ReadFigureVariables(const Arguments& arguments, bool may_list,
                                                 FigureQuery& query) {
  RangesByName ranges;
  for (const std::string& name : VariableNames()) {
    const std::string flag = FlagOfVariable(name);
    PERMEA_ASSIGN_OR_RETURN(const std::optional<std::string> text, arguments.Sole(flag));
    if (!text) continue;
    if (absl::StrContains(*text, ':')) {
      PERMEA_ASSIGN_OR_RETURN(ranges[name], Arguments::About(flag, ParseRange(*text)));
      continue;
    }
    PERMEA_ASSIGN_OR_RETURN(const std::vector<double> values, arguments.List(flag, ParseNumber));
    AddVariable(name, values, query.request);
    if (values.size() == 1) continue;
    if (!may_list || query.listed) {
      return absl::InvalidArgumentError(absl::StrCat(
          flag, ": ", may_list ? "one variable has a list already, so this" : "a diagram",
          " takes one value or a range LOW:HIGH, not a list"));
    }
    query.listed = name;
  }
  return ranges;
}

// Returns the variables that may become axes without being asked for, in the order of their claim.
std::vector<std::string> UsualAxes(const Arguments& arguments, const FigureQuery& query) {
  const bool pulled = arguments.Has("--force");
  const bool thermal = pulled || arguments.Has("-T") || arguments.Has("--energy");
  std::vector<std::string> names;
  if (thermal) names.emplace_back("temperature");
  for (const std::string& name : query.model.free_weights()) {
    const v1::Description::Weight& weight = FindWeight(query.description, name);
    if (arguments.Has(FlagOfVariable(name)) ||
        FollowsTemperature(weight, query.request.energies(), pulled)) {
      continue;
    }
    names.push_back(thermal && weight.follows_height_rule() ? "force" : name);
  }
  std::erase_if(names,
                [&](const std::string& name) { return arguments.Has(FlagOfVariable(name)); });
  return names;
}

absl::Status CheckAxes(const v1::Description& description, const RangesByName& ranges) {
  for (const auto& [name, range] : ranges) {
    const v1::Description::Weight& weight = FindWeight(description, name);
    if (!weight.density_field().empty()) continue;
    if (weight.name().empty()) {
      return absl::FailedPreconditionError(
          absl::StrCat("the server is too old to vary the ", name, "; upgrade it"));
    }
    return absl::InvalidArgumentError(
        absl::StrCat(FlagOfVariable(name), ": ", name, " cannot be an axis; give one value"));
  }
  return absl::OkStatus();
}

absl::Status WrongAxisCount(const v1::Model& model, int wanted, int given) {
  return absl::InvalidArgumentError(absl::StrCat(
      "this figure varies ", wanted == 1 ? "one weight" : "two weights", ", not ", given, "; ",
      model.title(), " can vary ",
      model.free_weights().empty() ? "none" : absl::StrJoin(model.free_weights(), ", "),
      ", and the temperature and the force count as weights. Give a range LOW:HIGH for each axis "
      "and one value for the rest. permea curves varies one weight, and permea diagram two"));
}

}  // namespace

absl::StatusOr<FigureQuery> FigureQuery::Read(Invocation& invocation, int axis_count,
                                              int default_points) {
  const Arguments& arguments = invocation.arguments;
  const bool logarithmic = arguments.Has("--log");
  FigureQuery query;
  PERMEA_ASSIGN_OR_RETURN(RangesByName ranges,
                          ReadFigureVariables(arguments, axis_count == 1, query));
  PERMEA_RETURN_IF_ERROR(ReadEnergies(arguments, *query.request.mutable_energies()));
  PERMEA_ASSIGN_OR_RETURN(const v1::HeightRule rule, ReadHeightRule(arguments));
  query.request.set_height_rule(rule);
  PERMEA_ASSIGN_OR_RETURN(*query.request.mutable_model(), FindModel(invocation));
  PERMEA_ASSIGN_OR_RETURN(query.description, invocation.service.Describe());
  PERMEA_RETURN_IF_ERROR(CheckAxes(query.description, ranges));

  PERMEA_ASSIGN_OR_RETURN(query.model, GetModel(invocation.service, query.request.model()));
  for (const std::string& name : UsualAxes(arguments, query)) {
    if (std::ssize(ranges) >= axis_count) break;
    ranges[name] = UsualRange(FindWeight(query.description, name), query.model, logarithmic);
  }
  PERMEA_RETURN_IF_ERROR(CheckAxes(query.description, ranges));
  if (std::ssize(ranges) != axis_count)
    return WrongAxisCount(query.model, axis_count, ranges.size());
  if (arguments.Has("--energy") && !arguments.Has("-T") && !ranges.contains("temperature")) {
    return EnergiesNeedATemperature();
  }

  // A grid has its variables in this order.
  for (const std::string& name : VariableNames()) {
    if (!ranges.contains(name)) continue;
    PERMEA_ASSIGN_OR_RETURN(WeightAxis axis,
                            Arguments::About(FlagOfVariable(name),
                                             MakeAxis(name, SymbolOf(query.description, name),
                                                      ranges[name], default_points, logarithmic)));
    AddVariable(name, axis.values, query.request);
    query.axes.push_back(std::move(axis));
  }
  return query;
}

Conditions FigureQuery::HeldIn(const v1::QueryResponse& answer) const {
  std::vector<std::string> varied = {listed.value_or("")};
  for (const WeightAxis& axis : axes) varied.push_back(axis.name);
  const bool pulled = absl::c_any_of(request.weights(), [](const v1::WeightValues& variable) {
    return variable.name() == "force";
  });
  return {description, answer.weights(), varied, request.energies(), pulled};
}

std::vector<Flag> WithFigureFlags(std::vector<Flag> own, const std::string& default_output) {
  std::vector<Flag> flags = WithQuestionFlags(std::move(own));
  flags.insert(
      flags.end(),
      {{"--output", "FILE", "A .png, .svg or .pdf [" + default_output + "]", kFigureHeading},
       {"--log", "", "Make the axes of weights logarithmic", kFigureHeading}});
  std::ranges::move(TextFlags(), std::back_inserter(flags));
  return flags;
}

absl::StatusOr<std::vector<std::string>> ReadPanelQuantities(const Arguments& arguments) {
  PERMEA_ASSIGN_OR_RETURN(std::vector<std::string> quantities,
                          arguments.List("--quantity", ParseName));
  if (quantities.size() <= kMostFigurePanels) return quantities;
  return absl::InvalidArgumentError(
      absl::StrCat("--quantity: a figure has room for ", kMostFigurePanels, "; draw two figures"));
}

absl::Status CheckPanelQuantities(const std::vector<v1::QueryResponse>& answers,
                                  const std::vector<std::string>& quantities) {
  for (const std::string& quantity : quantities) {
    if (!absl::c_linear_search(answers.front().unknown_columns(), quantity)) continue;
    return absl::InvalidArgumentError(absl::StrCat("--quantity: this method cannot give ", quantity,
                                                   "; draw another, such as log_z_ratio"));
  }
  return CheckQuantities(answers, quantities);
}

void AddVariable(const std::string& name, const std::vector<double>& values,
                 v1::QueryRequest& request) {
  v1::WeightValues& variable = *request.add_weights();
  variable.set_name(name);
  variable.mutable_values()->Add(values.begin(), values.end());
}

absl::StatusOr<std::vector<v1::QueryResponse>> AskForFigure(Service& service,
                                                            const v1::QueryRequest& request) {
  double points = request.lengths_size();
  for (const v1::WeightValues& weight : request.weights()) points *= weight.values_size();
  if (points > kMostFigurePoints) {
    return absl::InvalidArgumentError(
        "a figure has at most a million points; use a smaller COUNT, or permea query");
  }
  const auto ask = [&](const Client& client) {
    auto answers = client.Query(request);
    if (!absl::IsUnimplemented(answers.status()) || !request.with_phases()) return answers;
    v1::QueryRequest without_phases = request;
    without_phases.clear_with_phases();
    return client.Query(without_phases);
  };
  PERMEA_ASSIGN_OR_RETURN(std::vector<v1::QueryResponse> answers, service.Call(ask));
  double answered = 0;
  for (const v1::QueryResponse& answer : answers) answered += answer.reliable_size();
  if (answered != points) return absl::InternalError("the server did not answer every point");
  return answers;
}

absl::Status RecordAnswers(const std::vector<v1::QueryResponse>& answers, FigureFiles& files) {
  PERMEA_ASSIGN_OR_RETURN(const Sink data, files.AddData());
  PERMEA_ASSIGN_OR_RETURN(const AnswerLayout layout, AnswerLayout::Create(answers, {}));
  const std::unique_ptr<RowWriter> writer = RowWriter::Create(Format::kCsv, layout.fields(), data);
  for (const v1::QueryResponse& answer : answers) {
    PERMEA_RETURN_IF_ERROR(
        layout.ForEachRow(answer, 0, [&](const Row& row) { return writer->Add(row); }));
  }
  return writer->Finish();
}

std::string FigureTitle(const Arguments& arguments, const FigureQuery& query,
                        const v1::QueryResponse& answer) {
  std::string title = query.model.title();
  if (query.request.lengths_size() == 1) {
    absl::StrAppend(&title, answer.length() == kInfiniteLength
                                ? ",  n → ∞"
                                : ",  n = " + LengthText(answer.length()));
  }
  title += query.HeldIn(answer).TitleText(query.model.spec());
  if (arguments.Has("--height") && !IsPolymer(query.model.spec())) {
    absl::StrAppend(&title, ",  height ", absl::AsciiStrToLower(*arguments.Text("--height")));
  }
  return arguments.Text("--title").value_or(title);
}

bool IsTrusted(const v1::QueryResponse& answer, int point) {
  return answer.reliable(point) || answer.length() == kInfiniteLength;
}

absl::Status Deliver(const Drawing& drawing, FigureFiles& files, Format format) {
  const absl::Status status = StopRequested() ? absl::CancelledError() : files.Commit(drawing);
  if (!status.ok()) return StopRequested() ? absl::CancelledError("interrupted") : status;
  const std::vector<std::string> paths = files.paths();
  std::vector<Field> fields = {{"figure"}, {"data"}, {"boundaries"}};
  fields.resize(paths.size());
  return WriteRecord(format, fields, Row(paths.begin(), paths.end()), StandardOutput());
}

}  // namespace permea::cli
