// The commands for a cluster: one learns a guide, and the other is a task that samples under it.

#include <chrono>
#include <cstdio>
#include <functional>
#include <random>
#include <thread>

#include "absl/strings/str_cat.h"
#include "client/cli/commands/commands.h"
#include "client/cli/commands/submit_job.h"
#include "client/cli/connection/invocation.h"
#include "client/cli/connection/job_files.h"
#include "client/cli/connection/shard_directory.h"
#include "client/cli/flags/job_flags.h"
#include "client/cli/process/signals.h"
#include "client/cli/report/follow_job.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

constexpr double kUsualDeliverySeconds = 300;
// The tasks of an array all call at once.
constexpr std::chrono::seconds kShardConnectTimeout(60);

// Continues the job if the store has it, and returns its file once it has succeeded.
absl::StatusOr<std::unique_ptr<WholeFile>> RunAndFetch(Invocation& invocation,
                                                       v1::CreateJobRequest request,
                                                       const std::string& path) {
  request.set_resume_existing(true);
  PERMEA_ASSIGN_OR_RETURN(const v1::Job job, SubmitJob(invocation.service, request));
  PERMEA_RETURN_IF_ERROR(FollowJob(invocation, job.id(), Follower::kOwner));
  v1::ExportJobsRequest selection;
  selection.set_job_id(job.id());
  return FetchJobs(invocation.service, selection, path);
}

absl::Status Learn(Invocation& invocation) {
  PERMEA_ASSIGN_OR_RETURN(v1::CreateJobRequest request,
                          ReadJobRequest(invocation.arguments, v1::JobSpec::METHOD_LEARNING));
  PERMEA_ASSIGN_OR_RETURN(const std::string path, ReadJobFilePath(invocation.arguments));
  PERMEA_ASSIGN_OR_RETURN(const auto guide, RunAndFetch(invocation, std::move(request), path));
  PERMEA_RETURN_IF_ERROR(guide->Commit());
  Tell("Wrote " + OnOneLine(path));
  return absl::OkStatus();
}

// Repeats a call while the server is away or busy. The tasks of an array start and end together, so
// each waits its own time.
absl::Status RetryWhileUnavailable(double seconds, const std::function<absl::Status()>& call) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::duration<double>(seconds);
  std::random_device entropy;
  for (int longest_tenths = 10;; longest_tenths = std::min(150, 2 * longest_tenths)) {
    absl::Status status = call();
    const bool passing = absl::IsUnavailable(status) || absl::IsResourceExhausted(status) ||
                         absl::IsDeadlineExceeded(status);
    if (!passing || std::chrono::steady_clock::now() > deadline) return status;
    Tell(absl::StrCat("permea: ", status.message(), "\nTrying again."));
    for (int tenths = std::uniform_int_distribution(1, longest_tenths)(entropy); tenths > 0;
         --tenths) {
      if (StopRequested()) return status;
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
    }
  }
}

// A write that names nothing shows a wrong address or token now, and not after hours of work.
absl::Status CheckCanDeliver(Service& server) {
  server.options().remote.client.connect_timeout = kShardConnectTimeout;
  const absl::Status probe =
      RetryWhileUnavailable(server.options().remote.reconnect_seconds.value_or(0), [&] {
        return server.Call([](const Client& client) { return client.CancelJob(""); }).status();
      });
  // That is the server's answer only if there is a connection; a TLS file can be wrong too.
  return absl::IsInvalidArgument(probe) && server.connected() ? absl::OkStatus() : probe;
}

absl::Status Deliver(Service& server, const WholeFile& result) {
  return RetryWhileUnavailable(
      server.options().remote.reconnect_seconds.value_or(kUsualDeliverySeconds),
      [&] { return LoadJobs(server, result.OpenedPath()).status(); });
}

absl::StatusOr<v1::CreateJobRequest> ReadShardRequest(const Arguments& arguments) {
  PERMEA_ASSIGN_OR_RETURN(v1::CreateJobRequest request, ReadJobRequest(arguments));
  if (!arguments.Has("--stream") || (!arguments.Has("--seed") && !arguments.Has("--guide"))) {
    return absl::InvalidArgumentError(
        "a shard must be the same work each time that it runs; give --stream, and --guide or "
        "--seed");
  }
  return request;
}

// Returns the same command, on the shard's own directory.
absl::StatusOr<Invocation> LocalInvocation(const Invocation& invocation,
                                           const v1::CreateJobRequest& request) {
  Arguments arguments = invocation.arguments;
  arguments.Remove("--server");
  if (!arguments.Has("--data")) {
    PERMEA_ASSIGN_OR_RETURN(const std::string directory, UsualShardDirectory(request));
    arguments.Add("--data", {directory});
  }
  return Invocation::Create(invocation.program, std::move(arguments));
}

absl::Status Shard(Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  PERMEA_ASSIGN_OR_RETURN(const v1::CreateJobRequest request, ReadShardRequest(arguments));
  Service& server = invocation.service;
  const bool keeps_file = arguments.Has("--output");
  const bool sends = arguments.Has("--server") || (!keeps_file && server.options().server);
  if (!keeps_file && !sends) {
    return absl::InvalidArgumentError(
        "say where the result goes, with --output FILE.permea or --server HOST:PORT");
  }
  PERMEA_ASSIGN_OR_RETURN(Invocation local, LocalInvocation(invocation, request));
  const std::string& directory = local.service.options().data_directory;
  // A result that is only sent is never committed, and so has a name that no other task can have.
  PERMEA_ASSIGN_OR_RETURN(const std::string path,
                          keeps_file ? ReadJobFilePath(arguments) : directory + "/result.permea");
  if (sends) PERMEA_RETURN_IF_ERROR(CheckCanDeliver(server));

  const absl::StatusOr<std::unique_ptr<WholeFile>> result = RunAndFetch(local, request, path);
  absl::Status status = result.ok() && keeps_file ? (*result)->Commit() : result.status();
  // A job that still runs is that of another task with the same --data, which takes it over.
  status.Update(local.service.Close(/*hand_over=*/false));
  if (status.ok() && sends) status = Deliver(server, **result);
  if (absl::IsInvalidArgument(status)) return status;
  if (!status.ok()) {
    return {status.code(), absl::StrCat(status.message(), "\nThe same shard command goes on from ",
                                        "the work that is stored, and delivers it.")};
  }
  if (keeps_file) Tell("Wrote " + OnOneLine(path));
  if (sends) Tell("Sent to " + OnOneLine(*server.options().server));
  if (!arguments.Has("--data")) {
    Tell("Unless you mean to extend this shard, you can remove " + ShellWord(directory));
  }
  return absl::OkStatus();
}

}  // namespace

Command LearnCommand() {
  return {.name = "learn",
          .summary = "Learn a guide once, for many shards",
          .details = R"(Give the file to permea shard or permea run as --guide.

Examples:
  permea learn full --length 128 --output guide.permea)",
          .flags = WithSamplingFlags({{"--output", "FILE", "The .permea file to write"}}),
          .run = Learn};
}

Command ShardCommand() {
  return {.name = "shard",
          .summary = "Run one task of a cluster job, and deliver its result",
          .details =
              R"(It always computes here, and then writes --output or sends the result to --server.
--data defaults to a folder for this work alone, ./permea-shard-I-DIGEST.
Stopped, it stores its work and exits with 1, and the same command then continues.
Give each task its own --stream. --reconnect is how long it waits for its server.

Examples:
  permea shard --guide guide.permea --stream 7 --time 1h --output 7.permea
  permea shard full --length 64 --seed 1 --stream 7 --tours 1e6 --server host:50051)",
          .flags = WithSamplingFlags(WithBudgetFlags(
              {StreamFlag(), GuideFlag(), {"--output", "FILE", "The .permea file to write"}})),
          .run = Shard};
}

}  // namespace permea::cli
