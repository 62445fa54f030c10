#include "client/cli/flags/job_flags.h"

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "client/cli/connection/job_files.h"
#include "client/cli/flags/description.h"
#include "client/cli/flags/model_flags.h"
#include "client/cli/flags/thermal_flags.h"
#include "client/cli/input/values.h"
#include "client/cli/output/text.h"
#include "client/client.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

// Parses LOW:HIGH, or one value.
absl::StatusOr<v1::WeightRange> ParseFocusRange(const std::string& text) {
  const bool single = text.find(':') == std::string::npos;
  PERMEA_ASSIGN_OR_RETURN(const Range range, ParseRange(single ? text + ":" + text : text));
  if (range.count || range.logarithmic) {
    return absl::InvalidArgumentError(Quoted(text) + " is not LOW:HIGH, as in w=0.5:4");
  }
  v1::WeightRange focus;
  focus.set_low(range.low);
  focus.set_high(range.high);
  return focus;
}

// Turns T and F into the names that the service takes.
std::string NameOfSymbol(const std::string& symbol) {
  for (const auto& variable : OwnDescription().thermal_variables()) {
    if (variable.symbol() == symbol) return variable.name();
  }
  return symbol;
}

absl::Status AddFocusRange(const std::string& flag, const std::string& name,
                           const std::string& text, v1::JobSpec& spec) {
  if (spec.focus().contains(name)) {
    return absl::InvalidArgumentError(flag + ": " + name + " has two ranges; give one");
  }
  PERMEA_ASSIGN_OR_RETURN((*spec.mutable_focus())[name],
                          Arguments::About(flag, ParseFocusRange(text)));
  return absl::OkStatus();
}

absl::Status ReadFocus(const Arguments& arguments, v1::JobSpec& spec) {
  PERMEA_ASSIGN_OR_RETURN(const auto ranges, arguments.List("--focus", ParseAssignment));
  for (const auto& [name, text] : ranges) {
    PERMEA_RETURN_IF_ERROR(AddFocusRange("--focus", NameOfSymbol(name), text, spec));
  }
  for (const std::string name : {"temperature", "force"}) {
    for (const std::string& text : arguments.Items(FlagOfVariable(name))) {
      PERMEA_RETURN_IF_ERROR(AddFocusRange(FlagOfVariable(name), name, text, spec));
    }
  }
  PERMEA_RETURN_IF_ERROR(ReadEnergies(arguments, *spec.mutable_energies()));
  if (spec.energies().empty() || spec.focus().contains("temperature")) return absl::OkStatus();
  return EnergiesNeedATemperature();
}

absl::Status RefuseWeightFlags(const Arguments& arguments, bool has_focus) {
  for (const std::string& name : WeightNames()) {
    const std::string flag = FlagOfVariable(name);
    const std::optional<std::string> text = arguments.Text(flag);
    if (!text) continue;
    const std::string one = ParseNumber(*text).ok() ? OnOneLine(*text) : "2";
    const absl::StatusOr<Range> range = ParseRange(*text);
    const std::string ends = range.ok() ? absl::StrCat(range->low, ":", range->high) : "LOW:HIGH";
    return absl::InvalidArgumentError(absl::StrCat(
        "one job serves every ", name, ", so ", flag,
        " is chosen later, in permea query; leave it out",
        has_focus
            ? absl::StrCat(", or give --focus ", name, "=", ends, " for the smallest errors there")
            : "",
        ", or give --fix ", name, "=", one, " for a job at that one value"));
  }
  return absl::OkStatus();
}

// A guide brings its own model and length, and a sequence its length.
absl::Status ReadModelAndLength(const Arguments& arguments, v1::JobSpec& spec) {
  const bool needed = !arguments.Has("--guide");
  if (needed || NamesAModel(arguments)) {
    PERMEA_ASSIGN_OR_RETURN(*spec.mutable_model(), ReadModel(arguments, HeightUse::kInName));
  }
  const bool optional = !needed || absl::StrContains(spec.model().name(), " sequence=");
  if (optional && !arguments.Has("--length")) return absl::OkStatus();
  PERMEA_ASSIGN_OR_RETURN(const std::vector<int> lengths, arguments.List("--length", ParseLength));
  if (lengths.size() != 1) {
    return absl::InvalidArgumentError(
        "give one --length N, the steps of the longest walk; the job serves shorter ones too");
  }
  spec.set_length(lengths.front());
  return absl::OkStatus();
}

}  // namespace

Flag ThreadsFlag() { return {"--threads", "K", "The most threads to use [all]"}; }
Flag LengthFlag() {
  return {"--length", "N",
          "Steps of the longest walk [with --sequence,\none less than its letters]"};
}
Flag StreamFlag() { return {"--stream", "I", "Separates jobs that share a seed"}; }
Flag GuideFlag() {
  return {"--guide", "FILE", "From permea learn; it also gives the model,\nlength, focus and seed"};
}

std::vector<Flag> WithSamplingFlags(const std::vector<Flag>& own) {
  std::vector<Flag> flags = {
      LengthFlag(),
      {"--focus", "w=0.5:4,...",
       "Where errors should be smallest\n[b=0:8,w=0.25:8,y=0.25:8,k=0.02:2, "
       "and\nu from 0.5 into the collapsed phase;\nfor pivots, a range of w around 1]"},
      {"--keep", "N,...", "Shorter lengths to keep [all, or a ladder]"},
      {"--seed", "S", "Of the random numbers [drawn and recorded]"},
      ThreadsFlag()};
  flags.insert(flags.end(), own.begin(), own.end());
  for (Flag flag : ThermalFlags()) {
    flag.heading = "A focus by temperature and force";
    if (flag.value == "X") flag.value = "LOW:HIGH";
    flags.push_back(std::move(flag));
  }
  return WithJobFlags(std::move(flags));
}

std::vector<Flag> WithJobFlags(std::vector<Flag> own) {
  // Without a heading, a flag is left out of the help.
  for (const auto& weight : OwnDescription().weights()) {
    if (!weight.quantity().empty()) own.push_back({FlagOfVariable(weight.name()), "X", "", ""});
  }
  return WithModelFlags(own);
}

std::vector<Flag> WithBudgetFlags(std::vector<Flag> flags) {
  const std::string heading = "Budget (the first one reached ends the job)";
  flags.insert(flags.end(),
               {{"--time", "90s|5m|2h", "Wall time, learning included", heading},
                {"--tours", "T", "Production tours", heading},
                {"--precision", "E", "The largest error of ln Z over the focus", heading}});
  return flags;
}

absl::StatusOr<std::optional<v1::Budget>> ReadBudget(const Arguments& arguments) {
  PERMEA_ASSIGN_OR_RETURN(const auto seconds, arguments.Optional("--time", ParseDuration));
  PERMEA_ASSIGN_OR_RETURN(const auto tours, arguments.Optional("--tours", ParseCount));
  PERMEA_ASSIGN_OR_RETURN(const auto precision, arguments.Optional("--precision", ParsePositive));
  if (!seconds && !tours && !precision) return std::nullopt;
  v1::Budget budget;
  if (seconds) budget.set_seconds(*seconds);
  if (tours) budget.set_tours(*tours);
  if (precision) budget.set_precision(*precision);
  return budget;
}

absl::StatusOr<v1::CreateJobRequest> ReadJobRequest(const Arguments& arguments,
                                                    v1::JobSpec::Method method) {
  PERMEA_RETURN_IF_ERROR(RefuseWeightFlags(arguments, method != v1::JobSpec::METHOD_ENUMERATION));
  v1::CreateJobRequest request;
  request.set_request_id(NewRequestId());
  v1::JobSpec& spec = *request.mutable_spec();
  spec.set_method(method);
  PERMEA_RETURN_IF_ERROR(ReadModelAndLength(arguments, spec));
  PERMEA_ASSIGN_OR_RETURN(const auto threads, arguments.Optional("--threads", ParseSize));
  spec.set_threads(threads.value_or(0));
  PERMEA_RETURN_IF_ERROR(ReadFocus(arguments, spec));
  PERMEA_ASSIGN_OR_RETURN(const auto seed, arguments.Optional("--seed", ParseCount));
  if (seed) spec.set_seed(*seed);
  PERMEA_ASSIGN_OR_RETURN(const auto stream, arguments.Optional("--stream", ParseCount));
  spec.set_stream(stream.value_or(0));
  PERMEA_ASSIGN_OR_RETURN(const std::vector<int> kept, arguments.List("--keep", ParseSize));
  spec.mutable_kept_lengths()->Add(kept.begin(), kept.end());
  PERMEA_ASSIGN_OR_RETURN(const std::optional<v1::Budget> budget, ReadBudget(arguments));
  if (budget) *spec.mutable_budget() = *budget;
  PERMEA_ASSIGN_OR_RETURN(const std::optional<std::string> guide, arguments.Sole("--guide"));
  if (guide) {
    PERMEA_ASSIGN_OR_RETURN(*request.mutable_guide(), ReadGuide(*guide));
  }
  return request;
}

}  // namespace permea::cli
