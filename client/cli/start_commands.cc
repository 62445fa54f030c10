// The commands that set a job going.

#include "absl/strings/str_cat.h"
#include "client/cli/commands.h"
#include "client/cli/follow_job.h"
#include "client/cli/input/values.h"
#include "client/cli/invocation.h"
#include "client/cli/job_report.h"
#include "client/cli/model_flags.h"
#include "client/return_if_error.h"

namespace permea::cli {
namespace {

constexpr int kDefaultSeconds = 60;

Flag ThreadsFlag() { return {"--threads", "K", "The most threads to use [all]"}; }
Flag DetachFlag() { return {"--detach", "", "Return at once and leave the job running"}; }

std::vector<Flag> WithBudgetFlags(std::vector<Flag> flags) {
  const std::string heading = "Budget (the first one reached ends the job)";
  flags.insert(flags.end(),
               {{"--time", "90s|5m|2h", "Wall time, learning included", heading},
                {"--tours", "T", "Production tours", heading},
                {"--precision", "E", "The largest error of ln Z over the focus", heading}});
  return flags;
}

absl::StatusOr<std::optional<v1::Budget>> ReadBudget(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const auto seconds, arguments.Optional("--time", ParseDuration));
  ASSIGN_OR_RETURN(const auto tours, arguments.Optional("--tours", ParseCount));
  ASSIGN_OR_RETURN(const auto precision, arguments.Optional("--precision", ParsePositive));
  if (!seconds && !tours && !precision) return std::nullopt;
  v1::Budget budget;
  if (seconds) budget.set_seconds(*seconds);
  if (tours) budget.set_tours(*tours);
  if (precision) budget.set_precision(*precision);
  return budget;
}

// LOW:HIGH, or one value.
absl::StatusOr<v1::WeightRange> ParseFocusRange(const std::string& text) {
  const bool single = text.find(':') == std::string::npos;
  ASSIGN_OR_RETURN(const Range range, ParseRange(single ? text + ":" + text : text));
  if (range.count || range.logarithmic) {
    return absl::InvalidArgumentError(Quoted(text) + " is not LOW:HIGH, as in w=0.5:4");
  }
  v1::WeightRange focus;
  focus.set_low(range.low);
  focus.set_high(range.high);
  return focus;
}

absl::Status ReadFocus(const Arguments& arguments, v1::JobSpec& spec) {
  ASSIGN_OR_RETURN(const auto ranges, arguments.List("--focus", ParseAssignment));
  for (const auto& [name, text] : ranges) {
    if (spec.focus().contains(name)) {
      return absl::InvalidArgumentError("--focus: " + name + " has two ranges; give one");
    }
    ASSIGN_OR_RETURN((*spec.mutable_focus())[name],
                     Arguments::About("--focus", ParseFocusRange(text)));
  }
  return absl::OkStatus();
}

// What sampling and enumeration have in common.
absl::StatusOr<v1::JobSpec> ReadJobSpec(const Arguments& arguments) {
  v1::JobSpec spec;
  ASSIGN_OR_RETURN(*spec.mutable_model(), ReadModel(arguments));
  ASSIGN_OR_RETURN(const std::vector<int> lengths, arguments.List("--length", ParseLength));
  if (lengths.size() != 1) {
    return absl::InvalidArgumentError(
        "give one --length N, the steps of the longest walk; the job serves shorter ones too");
  }
  spec.set_length(lengths.front());
  ASSIGN_OR_RETURN(const auto threads, arguments.Optional("--threads", ParseSize));
  spec.set_threads(threads.value_or(0));
  return spec;
}

absl::Status FollowUnlessDetached(Invocation& invocation, const v1::Job& job) {
  if (!invocation.arguments.Has("--detach"))
    return FollowJob(invocation, job.id(), Follower::kOwner);
  // The job is reported only once it is in the hands of a process that stays.
  RETURN_IF_ERROR(invocation.service.Close());
  if (IsActive(job)) {
    Tell("It runs in the background. To follow it:\n  " +
         invocation.CommandLine({"watch", job.id()}));
  }
  return PrintJob(job, invocation.format);
}

absl::Status Submit(Invocation& invocation, const v1::JobSpec& spec, const std::string& remark) {
  invocation.service.options().create_directory = true;
  invocation.service.options().least_threads = spec.threads();
  const std::string request_id = NewRequestId();
  ASSIGN_OR_RETURN(const v1::Job job, invocation.service.Call([&](const Client& client) {
    return client.CreateJob(spec, request_id);
  }));
  Tell(absl::StrCat("Job ", job.id(), ": ", ShortTitle(job.spec().model()), " to length ",
                    job.spec().length(), ".", remark));
  return FollowUnlessDetached(invocation, job);
}

absl::Status Sample(Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  ASSIGN_OR_RETURN(v1::JobSpec spec, ReadJobSpec(arguments));
  RETURN_IF_ERROR(ReadFocus(arguments, spec));
  ASSIGN_OR_RETURN(const auto seed, arguments.Optional("--seed", ParseCount));
  if (seed) spec.set_seed(*seed);
  ASSIGN_OR_RETURN(const auto stream, arguments.Optional("--stream", ParseCount));
  spec.set_stream(stream.value_or(0));
  ASSIGN_OR_RETURN(const std::vector<int> kept, arguments.List("--keep", ParseSize));
  spec.mutable_kept_lengths()->Add(kept.begin(), kept.end());
  ASSIGN_OR_RETURN(const std::optional<v1::Budget> budget, ReadBudget(arguments));
  if (budget) {
    *spec.mutable_budget() = *budget;
    return Submit(invocation, spec, "");
  }
  spec.mutable_budget()->set_seconds(kDefaultSeconds);
  return Submit(invocation, spec,
                absl::StrCat("\nNo budget was given, so it runs for ", kDefaultSeconds,
                             "s. Set one with --time, --tours or --precision."));
}

absl::Status Enumerate(Invocation& invocation) {
  ASSIGN_OR_RETURN(v1::JobSpec spec, ReadJobSpec(invocation.arguments));
  spec.set_method(v1::JobSpec::METHOD_ENUMERATION);
  return Submit(invocation, spec, " Every walk is counted.");
}

absl::Status ResumeJob(Invocation& invocation) {
  v1::ResumeJobRequest request;
  ASSIGN_OR_RETURN(*request.mutable_id(), ReadJobId(invocation.arguments));
  ASSIGN_OR_RETURN(const std::optional<v1::Budget> budget, ReadBudget(invocation.arguments));
  if (budget) *request.mutable_budget() = *budget;
  ASSIGN_OR_RETURN(const auto threads, invocation.arguments.Optional("--threads", ParseSize));
  if (threads) request.set_threads(*threads);
  invocation.service.options().least_threads = threads.value_or(0);
  ASSIGN_OR_RETURN(const v1::Job job, invocation.service.Call([&](const Client& client) {
    return client.ResumeJob(request);
  }));
  Tell(absl::StrCat("Job ", job.id(),
                    IsActive(job) ? " continues."
                                  : " has already met its budget. A budget is a total, so give a "
                                    "larger one to go on."));
  return FollowUnlessDetached(invocation, job);
}

}  // namespace

Command RunCommand() {
  return {
      .name = "run",
      .summary = "Sample a model with flatPERM",
      .details = R"(Without a budget the job runs for 60s. Jobs on one model add up.
Ctrl-C stops the job and keeps its work.

Examples:
  permea run pulled-localised --length 128 --time 90s
  permea run full --length 64 --precision 1e-2 --focus w=0.5:4,y=0.5:4
  permea run localised-bisolvent --fix w=6 --length 1024 --time 10m --detach
  permea run localisation --dimension 3 --length 256 --tours 1e6 --seed 1)",
      .flags = WithModelFlags(WithBudgetFlags(
          {{"--length", "N", "Steps of the longest walk"},
           {"--focus", "w=0.5:4,...", "Where errors should be smallest\n[b=0:8,w=0.25:8,y=0.25:8]"},
           {"--keep", "N,...", "Shorter lengths to keep [all, or a ladder]"},
           {"--seed", "S", "Of the random numbers [drawn and recorded]"},
           {"--stream", "I", "Separates jobs that share a seed [0]"},
           ThreadsFlag(),
           DetachFlag()})),
      .run = Sample};
}

Command EnumerateCommand() {
  return {.name = "enumerate",
          .summary = "Count every short walk exactly",
          .details = R"(Queries at these lengths then have error 0, whatever has been sampled.
In two dimensions each further step takes about 2.7 times as long.

Examples:
  permea enumerate full --length 18
  permea enumerate localisation --dimension 3 --length 10)",
          .flags = WithModelFlags(
              {{"--length", "N", "Steps of the longest walk"}, ThreadsFlag(), DetachFlag()}),
          .run = Enumerate};
}

Command ResumeCommand() {
  return {
      .name = "resume",
      .summary = "Continue a stopped job, or extend a finished one",
      .details = R"(A new budget replaces the old one. It is a total, with the work already done.

Examples:
  permea resume ID
  permea resume ID --time 1h --detach)",
      .flags = WithBudgetFlags({JobIdFlag(), ThreadsFlag(), DetachFlag()}),
      .run = ResumeJob};
}

}  // namespace permea::cli
