// The commands for a cluster: one learns a guide, and the other is a task that samples under it.

#include <chrono>
#include <cstdio>
#include <random>
#include <thread>

#include "absl/strings/str_cat.h"
#include "client/cli/commands.h"
#include "client/cli/follow_job.h"
#include "client/cli/invocation.h"
#include "client/cli/job_files.h"
#include "client/cli/job_flags.h"
#include "client/cli/process/signals.h"
#include "client/cli/submit_job.h"
#include "client/return_if_error.h"

namespace permea::cli {
namespace {

constexpr std::chrono::minutes kDeliveryPatience(5);

// Continues the job if the store has it, and writes it once it has succeeded.
absl::Status RunAndSave(Invocation& invocation, v1::CreateJobRequest request,
                        const std::string& path) {
  request.set_resume_existing(true);
  ASSIGN_OR_RETURN(const v1::Job job, SubmitJob(invocation.service, request));
  RETURN_IF_ERROR(FollowJob(invocation, job.id(), Follower::kOwner));
  v1::ExportJobsRequest selection;
  selection.set_job_id(job.id());
  return SaveJobs(invocation.service, selection, path);
}

absl::Status Learn(Invocation& invocation) {
  ASSIGN_OR_RETURN(v1::CreateJobRequest request, ReadJobRequest(invocation.arguments));
  request.mutable_spec()->set_method(v1::JobSpec::METHOD_LEARNING);
  ASSIGN_OR_RETURN(const std::string path, ReadJobFilePath(invocation.arguments));
  RETURN_IF_ERROR(RunAndSave(invocation, std::move(request), path));
  Tell("Wrote " + OnOneLine(path));
  return absl::OkStatus();
}

// The tasks of an array end together, so each waits its own time for a server that is busy.
absl::Status Deliver(Service& server, const std::string& path) {
  const auto deadline = std::chrono::steady_clock::now() + kDeliveryPatience;
  std::random_device entropy;
  while (true) {
    absl::Status status = LoadJobs(server, path).status();
    const bool passing = absl::IsUnavailable(status) || absl::IsResourceExhausted(status);
    if (!passing || std::chrono::steady_clock::now() > deadline) return status;
    Tell(absl::StrCat("permea: ", status.message(), "\nTrying again."));
    for (int tenths = std::uniform_int_distribution(10, 150)(entropy); tenths > 0; --tenths) {
      if (StopRequested()) return status;
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
    }
  }
}

absl::StatusOr<v1::CreateJobRequest> ReadShardRequest(const Arguments& arguments) {
  ASSIGN_OR_RETURN(v1::CreateJobRequest request, ReadJobRequest(arguments));
  if (!arguments.Has("--stream") || (!arguments.Has("--seed") && !arguments.Has("--guide"))) {
    return absl::InvalidArgumentError(
        "a shard must be the same work each time that it runs; give --stream, and --guide or "
        "--seed");
  }
  return request;
}

// The same command, on the shard's own directory.
absl::StatusOr<Invocation> LocalInvocation(const Invocation& invocation, uint64_t stream) {
  Arguments arguments = invocation.arguments;
  arguments.Remove("--server");
  if (!arguments.Has("--data")) arguments.Add("--data", {absl::StrCat("permea-shard-", stream)});
  return Invocation::Create(invocation.program, std::move(arguments));
}

absl::Status Shard(Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  ASSIGN_OR_RETURN(const v1::CreateJobRequest request, ReadShardRequest(arguments));
  Service& server = invocation.service;
  const bool keeps_file = arguments.Has("--output");
  const bool sends = arguments.Has("--server") || (!keeps_file && server.options().server);
  if (!keeps_file && !sends) {
    return absl::InvalidArgumentError(
        "say where the result goes, with --output FILE.permea or --server HOST:PORT");
  }
  ASSIGN_OR_RETURN(Invocation local, LocalInvocation(invocation, request.spec().stream()));
  std::string path = local.service.options().data_directory + "/result.permea";
  if (keeps_file) {
    ASSIGN_OR_RETURN(path, ReadJobFilePath(arguments));
  }
  // A write that names nothing shows a wrong address or token now, and not after hours of work.
  if (sends) {
    absl::Status probe =
        server.Call([](const Client& client) { return client.CancelJob(""); }).status();
    if (!absl::IsInvalidArgument(probe)) RETURN_IF_ERROR(probe);
  }

  absl::Status status = RunAndSave(local, request, path);
  status.Update(local.service.Close(/*hand_over=*/false));
  if (status.ok() && sends) status = Deliver(server, path);
  if (!keeps_file) std::remove(path.c_str());
  if (absl::IsInvalidArgument(status)) return status;
  if (!status.ok()) {
    return {status.code(), absl::StrCat(status.message(), "\nThe same shard command goes on from ",
                                        "the work that is stored, and delivers it.")};
  }
  if (keeps_file) Tell("Wrote " + OnOneLine(path));
  if (sends) Tell("Sent to " + OnOneLine(*server.options().server));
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
  return {
      .name = "shard",
      .summary = "Run one task of a cluster job, and deliver its result",
      .details = R"(It always computes here, in --data [./permea-shard-I], and then writes --output
or sends the result to --server. Stopped, it stores its work and exits with 1.
The same command then continues. Give each task its own --stream.

Examples:
  permea shard --guide guide.permea --stream 7 --time 1h --output 7.permea
  permea shard full --length 64 --seed 1 --stream 7 --tours 1e6 --server host:50051)",
      .flags = WithSamplingFlags(WithBudgetFlags(
          {StreamFlag(), GuideFlag(), {"--output", "FILE", "The .permea file to write"}})),
      .run = Shard};
}

}  // namespace permea::cli
