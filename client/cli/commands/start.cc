// The commands that set a job going.

#include "absl/strings/str_cat.h"
#include "client/cli/commands/commands.h"
#include "client/cli/commands/submit_job.h"
#include "client/cli/connection/invocation.h"
#include "client/cli/flags/job_flags.h"
#include "client/cli/flags/model_flags.h"
#include "client/cli/input/values.h"
#include "client/cli/report/follow_job.h"
#include "client/cli/report/job_report.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

constexpr int kDefaultSeconds = 60;

Flag DetachFlag() { return {"--detach", "", "Return at once and leave the job running"}; }

absl::Status FollowUnlessDetached(Invocation& invocation, const v1::Job& job) {
  if (!invocation.arguments.Has("--detach"))
    return FollowJob(invocation, job.id(), Follower::kOwner);
  // The job is reported only once it is in the hands of a process that stays.
  PERMEA_RETURN_IF_ERROR(invocation.service.Close());
  if (IsActive(job)) {
    Tell("It runs in the background. To follow it:\n  " +
         invocation.CommandLine({"watch", job.id()}));
  }
  return PrintJob(job, invocation.format);
}

absl::Status Sample(Invocation& invocation) {
  PERMEA_ASSIGN_OR_RETURN(v1::CreateJobRequest request, ReadJobRequest(invocation.arguments));
  std::string remark;
  if (!request.spec().has_budget()) {
    request.mutable_spec()->mutable_budget()->set_seconds(kDefaultSeconds);
    remark = absl::StrCat("\nNo budget was given, so it runs for ", kDefaultSeconds,
                          "s. Set one with --time, --tours or --precision.");
  }
  PERMEA_ASSIGN_OR_RETURN(const v1::Job job, SubmitJob(invocation.service, request, remark));
  return FollowUnlessDetached(invocation, job);
}

absl::Status Enumerate(Invocation& invocation) {
  PERMEA_ASSIGN_OR_RETURN(const v1::CreateJobRequest request,
                          ReadJobRequest(invocation.arguments, v1::JobSpec::METHOD_ENUMERATION));
  PERMEA_ASSIGN_OR_RETURN(const v1::Job job,
                          SubmitJob(invocation.service, request, " Every walk is counted."));
  return FollowUnlessDetached(invocation, job);
}

absl::Status ResumeJob(Invocation& invocation) {
  v1::ResumeJobRequest request;
  PERMEA_ASSIGN_OR_RETURN(*request.mutable_id(), ReadJobId(invocation.arguments));
  PERMEA_ASSIGN_OR_RETURN(const std::optional<v1::Budget> budget, ReadBudget(invocation.arguments));
  if (budget) *request.mutable_budget() = *budget;
  PERMEA_ASSIGN_OR_RETURN(const auto threads,
                          invocation.arguments.Optional("--threads", ParseSize));
  if (threads) request.set_threads(*threads);
  invocation.service.options().least_threads = threads.value_or(0);
  PERMEA_ASSIGN_OR_RETURN(const v1::Job job, invocation.service.Call([&](const Client& client) {
    return client.ResumeJob(request);
  }));
  const char* if_stopped =
      job.spec().has_budget()
          ? " has already met its budget. A budget is a total, so give a larger one to go on."
          : " has finished.";
  Tell(absl::StrCat("Job ", job.id(), IsActive(job) ? " continues." : if_stopped));
  invocation.service.TellOfUnusedSettings();
  return FollowUnlessDetached(invocation, job);
}

}  // namespace

Command RunCommand() {
  return {.name = "run",
          .summary = "Sample a model, with flatPERM or with pivots",
          .details = R"(Without a budget the job runs for 60s. Jobs on one model add up.
Ctrl-C stops the job and keeps its work.

Examples:
  permea run pulled-localised --length 128 --time 90s
  permea run full --length 64 --precision 1e-2 --focus w=0.5:4,y=0.5:4
  permea run pulled-localised --length 128 --energy w=-1 -T 0.5:3 --force 0:1.5
  permea run localised-bisolvent --fix w=6 --length 1024 --time 10m --detach
  permea run localisation --dimension 3 --length 256 --tours 1e6 --seed 1
  permea run localisation --method pivot --length 1048576 --focus w=1:1.05 --time 1h
  permea run polymer --vary u --lattice cubic --size --length 512 --focus u=1.2:1.4
  permea run hp-protein --sequence @protein.fasta --time 5m)",
          .flags = WithSamplingFlags(WithBudgetFlags({StreamFlag(), GuideFlag(), DetachFlag()})),
          .run = Sample};
}

Command EnumerateCommand() {
  return {.name = "enumerate",
          .summary = "Count every short walk exactly",
          .details = R"(Queries at these lengths then have error 0, whatever has been sampled.
In two dimensions each further step takes about 2.7 times as long.

Examples:
  permea enumerate full --length 18
  permea enumerate localisation --dimension 3 --length 10
  permea enumerate polymer --vary w,u --walks trails --wall --length 16)",
          .flags = WithJobFlags({LengthFlag(), ThreadsFlag(), DetachFlag()}),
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
