#include "client/cli/report/figure_query.h"

#include <algorithm>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/cli/flags/description.h"
#include "client/cli/flags/model_flags.h"
#include "client/cli/input/values.h"
#include "client/cli/process/signals.h"
#include "client/cli/report/answers.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

// A figure is held in memory, and a page shows no more than this.
constexpr double kMostFigurePoints = 1e6;

Range UsualRange(const v1::Description::Weight& weight, const v1::Model& model, bool logarithmic) {
  const v1::WeightRange& usual = logarithmic ? weight.logarithmic_axis() : weight.linear_axis();
  const auto own = model.axes().find(weight.name());
  if (own == model.axes().end()) return {.low = usual.low(), .high = usual.high()};
  const double low = own->second.low();
  const double high = own->second.high();
  return {.low = logarithmic && low == 0 ? std::min(usual.low(), high / 10) : low, .high = high};
}

absl::StatusOr<WeightAxis> MakeAxis(const std::string& name, Range range, int default_points,
                                    bool logarithmic) {
  range.logarithmic |= logarithmic;
  range.count = range.count.value_or(default_points);
  if (range.low > range.high) std::swap(range.low, range.high);
  if (*range.count < 2 || range.low == range.high) {
    return absl::InvalidArgumentError("an axis needs two different ends and at least 2 points");
  }
  PERMEA_ASSIGN_OR_RETURN(std::vector<double> values, Points(range));
  return WeightAxis{
      name, {WeightLabel(name), range.low, range.high, range.logarithmic}, std::move(values)};
}

absl::StatusOr<double> ParseHeldWeight(const std::string& text) {
  if (!absl::StrContains(text, ',')) return ParseNumber(text);
  return absl::InvalidArgumentError("a figure takes one value or a range LOW:HIGH, not a list");
}

void AddWeight(const std::string& name, const std::vector<double>& values,
               v1::QueryRequest& request) {
  v1::WeightValues& weight = *request.add_weights();
  weight.set_name(name);
  weight.mutable_values()->Add(values.begin(), values.end());
}

}  // namespace

absl::StatusOr<FigureQuery> FigureQuery::Read(Invocation& invocation, int axis_count,
                                              int default_points) {
  const Arguments& arguments = invocation.arguments;
  const bool logarithmic = arguments.Has("--log");
  FigureQuery query;
  PERMEA_ASSIGN_OR_RETURN(*query.request.mutable_model(), ReadModel(arguments));
  PERMEA_ASSIGN_OR_RETURN(const v1::HeightRule rule, ReadHeightRule(arguments));
  query.request.set_height_rule(rule);

  std::map<std::string, Range> ranges;
  for (const std::string& name : WeightNames()) {
    const std::string flag = "-" + name;
    PERMEA_ASSIGN_OR_RETURN(const std::optional<std::string> given, arguments.Sole(flag));
    if (!given) continue;
    const std::string& text = *given;
    if (absl::StrContains(text, ':')) {
      PERMEA_ASSIGN_OR_RETURN(ranges[name], Arguments::About(flag, ParseRange(text)));
    } else {
      PERMEA_ASSIGN_OR_RETURN(const double value, Arguments::About(flag, ParseHeldWeight(text)));
      AddWeight(name, {value}, query.request);
    }
  }
  PERMEA_ASSIGN_OR_RETURN(query.description, invocation.service.Describe());
  for (const auto& [name, range] : ranges) {
    if (!FindWeight(query.description, name).quantity().empty()) continue;
    return absl::InvalidArgumentError(
        absl::StrCat("-", name, ": ", name, " cannot be an axis; give one value"));
  }

  PERMEA_ASSIGN_OR_RETURN(query.model, GetModel(invocation.service, query.request.model()));
  const auto& free_weights = query.model.free_weights();
  for (const std::string& name : free_weights) {
    if (std::ssize(ranges) < axis_count && !arguments.Has("-" + name)) {
      ranges[name] = UsualRange(FindWeight(query.description, name), query.model, logarithmic);
    }
  }
  if (std::ssize(ranges) != axis_count) {
    return absl::InvalidArgumentError(absl::StrCat(
        "this figure varies ", axis_count == 1 ? "one weight" : "two weights", ", not ",
        ranges.size(), "; ", query.model.title(), " can vary ",
        free_weights.empty() ? "none" : absl::StrJoin(free_weights, ", "),
        ". Give a range LOW:HIGH for each axis and one value for the rest. permea curves varies "
        "one weight, and permea diagram two"));
  }
  for (const auto& [name, range] : ranges) {
    PERMEA_ASSIGN_OR_RETURN(
        WeightAxis axis,
        Arguments::About("-" + name, MakeAxis(name, range, default_points, logarithmic)));
    AddWeight(name, axis.values, query.request);
    query.axes.push_back(std::move(axis));
  }
  std::ranges::sort(query.axes, {}, [&](const WeightAxis& axis) {
    return absl::c_find(free_weights, axis.name) - free_weights.begin();
  });
  return query;
}

std::vector<Flag> WithFigureFlags(std::vector<Flag> own, const std::string& default_output) {
  std::vector<Flag> flags = WithQuestionFlags(std::move(own));
  const std::string heading = "The figure";
  flags.insert(flags.end(),
               {{"--output", "FILE", "A .png, .svg or .pdf [" + default_output + "]", heading},
                {"--log", "", "Make the axes of weights logarithmic", heading},
                {"--title", "TEXT", "Replace the title", heading}});
  return flags;
}

absl::StatusOr<std::vector<v1::QueryResponse>> AskAndRecord(Service& service,
                                                            const v1::QueryRequest& request,
                                                            FigureFiles& files) {
  double points = request.lengths_size();
  for (const v1::WeightValues& weight : request.weights()) points *= weight.values_size();
  if (points > kMostFigurePoints) {
    return absl::InvalidArgumentError(
        "a figure has at most a million points; use a smaller COUNT, or permea query");
  }
  PERMEA_ASSIGN_OR_RETURN(const Sink data, files.AddData());
  PERMEA_ASSIGN_OR_RETURN(
      std::vector<v1::QueryResponse> answers,
      service.Call([&](const Client& client) { return client.Query(request); }));
  double answered = 0;
  for (const v1::QueryResponse& answer : answers) answered += answer.reliable_size();
  if (answered != points) return absl::InternalError("the server did not answer every point");

  PERMEA_ASSIGN_OR_RETURN(const AnswerLayout layout, AnswerLayout::Create(answers, {}));
  const std::unique_ptr<RowWriter> writer = RowWriter::Create(Format::kCsv, layout.fields(), data);
  for (const v1::QueryResponse& answer : answers) {
    PERMEA_RETURN_IF_ERROR(
        layout.ForEachRow(answer, 0, [&](const Row& row) { return writer->Add(row); }));
  }
  PERMEA_RETURN_IF_ERROR(writer->Finish());
  return answers;
}

std::string FigureTitle(const Arguments& arguments, const FigureQuery& query,
                        const v1::QueryResponse& answer) {
  std::string title = query.model.title();
  if (query.request.lengths_size() == 1) {
    absl::StrAppend(&title, answer.length() == kInfiniteLength
                                ? ",  n → ∞"
                                : ",  n = " + LengthText(answer.length()));
  }
  for (const v1::WeightValues& weight : answer.weights()) {
    const std::string& name = weight.name();
    const bool varies =
        absl::c_any_of(query.axes, [&](const WeightAxis& axis) { return axis.name == name; });
    if (varies || query.model.spec().fixed().contains(name)) continue;
    absl::StrAppend(&title, ",  ", name, " = ", ExactText(weight.values(0)));
  }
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
