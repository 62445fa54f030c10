// The commands that look after jobs that exist.

#include <algorithm>

#include "client/cli/commands/commands.h"
#include "client/cli/connection/invocation.h"
#include "client/cli/process/child.h"
#include "client/cli/process/signals.h"
#include "client/cli/report/follow_job.h"
#include "client/cli/report/job_report.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

absl::StatusOr<std::vector<v1::Job>> AllJobs(Service& service) {
  return service.Call([](const Client& client) { return client.ListJobs(); });
}

absl::Status ShowJobs(Invocation& invocation) {
  PERMEA_ASSIGN_OR_RETURN(const std::vector<v1::Job> jobs, AllJobs(invocation.service));
  if (jobs.empty() && invocation.format == Format::kTable)
    Tell("No jobs yet; permea run starts one.");
  return PrintJobs(jobs, invocation.format);
}

absl::Status Watch(Invocation& invocation) {
  PERMEA_ASSIGN_OR_RETURN(const std::string id, ReadJobId(invocation.arguments));
  return FollowJob(invocation, id, Follower::kOnlooker);
}

absl::Status Cancel(Invocation& invocation) {
  PERMEA_ASSIGN_OR_RETURN(const std::string id, ReadJobId(invocation.arguments));
  PERMEA_ASSIGN_OR_RETURN(const v1::Job job, invocation.service.Call([&](const Client& client) {
    return client.CancelJob(id);
  }));
  return PrintJob(job, invocation.format);
}

absl::Status ServeUntilIdle(Service& service) {
  while (true) {
    PERMEA_ASSIGN_OR_RETURN(const std::vector<v1::Job> jobs, AllJobs(service));
    const auto active = std::find_if(jobs.begin(), jobs.end(), IsActive);
    if (active == jobs.end()) return absl::OkStatus();
    const absl::StatusOr<v1::Job> ended =
        service.Call([&](const Client& client) { return client.WatchJob(active->id()); });
    if (!absl::IsNotFound(ended.status())) PERMEA_RETURN_IF_ERROR(ended.status());
  }
}

// Whatever is written before LeaveParent() tells the parent that the hand-over failed.
absl::Status KeepJobs(Invocation& invocation) {
  Service& service = invocation.service;
  service.options().taking_over = true;
  for (const std::string& id : invocation.arguments.Items("--jobs")) {
    if (const absl::Status status = Resume(service, id); !status.ok()) {
      Tell(std::string(status.message()));
    }
  }
  LeaveParent();
  if (service.Detach()) return absl::OkStatus();  // another process came first, and has the jobs
  const absl::Status status = ServeUntilIdle(service);
  // Whoever ends this process means its jobs to stop, and not to pass to another.
  return service.Close(/*hand_over=*/status.ok() && !StopRequested());
}

}  // namespace

Command JobsCommand() {
  return {
      .name = "jobs",
      .summary = "List all jobs, oldest first",
      .details = R"(The table has local times. CSV and JSON also hold each job's seed and version.

Examples:
  permea jobs
  permea jobs --server node7:50051 --format json)",
      .run = ShowJobs};
}

Command WatchCommand() {
  return {.name = "watch",
          .summary = "Show a job's progress until it ends",
          .details = R"(Ctrl-C leaves the job running. The exit status is 0 if the job succeeded.

Examples:
  permea watch ID
  permea watch ID --format json > job.json)",
          .flags = {JobIdFlag()},
          .run = Watch};
}

Command CancelCommand() {
  return {.name = "cancel",
          .summary = "Stop a job and keep its work",
          .details = R"(Its samples still count in queries, and permea resume continues it.

Examples:
  permea cancel ID)",
          .flags = {JobIdFlag()},
          .run = Cancel};
}

Command KeeperCommand() {
  return {.name = kKeeperCommand,
          .flags = {{"--jobs", "ID,...", "The jobs to resume"}},
          .run = KeepJobs};
}

}  // namespace permea::cli
