#include "client/cli/follow_job.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "client/cli/input/values.h"
#include "client/cli/job_report.h"
#include "client/cli/process/signals.h"
#include "client/return_if_error.h"

namespace permea::cli {
namespace {

absl::StatusOr<v1::Job> AwaitEnd(Service& service, const std::string& id, Follower follower) {
  Progress progress;
  for (bool first_look = true;; first_look = false) {
    bool seen_active = false;
    ASSIGN_OR_RETURN(v1::Job job, service.Call([&](const Client& client) {
      return client.WatchJob(id, [&](const v1::Job& update) {
        if (IsActive(update)) progress.Show(update);
        seen_active |= IsActive(update);
        return absl::OkStatus();
      });
    }));
    if (job.state() != v1::Job::STATE_INTERRUPTED || service.options().server) return job;
    // The process that served the directory has left. Most often it has handed the job on.
    service.Detach();
    if (follower == Follower::kOwner) {
      RETURN_IF_ERROR(Resume(service, id));
    } else if (!first_look && !seen_active) {
      return job;
    }
  }
}

// A job whose time ran out before its first tour would fail again at once on the same budget.
std::vector<std::string> ResumeWords(const v1::Job& job) {
  std::vector<std::string> words = {"resume", job.id()};
  const v1::Budget& budget = job.spec().budget();
  if (job.tours() > 0 || !budget.has_seconds() || job.elapsed_seconds() < budget.seconds()) {
    return words;
  }
  words.insert(words.end(), {"--time", DurationText(std::max(30.0, 4 * job.elapsed_seconds()))});
  if (budget.has_tours()) words.insert(words.end(), {"--tours", absl::StrCat(budget.tours())});
  if (budget.has_precision()) {
    words.insert(words.end(), {"--precision", ExactText(budget.precision())});
  }
  return words;
}

}  // namespace

absl::Status FollowJob(Invocation& invocation, const std::string& id, Follower follower) {
  Service& service = invocation.service;
  absl::StatusOr<v1::Job> job = AwaitEnd(service, id, follower);
  if (!job.ok() && StopRequested()) {
    if (follower == Follower::kOnlooker) {
      return absl::CancelledError(absl::StrCat("stopped watching; job ", id,
                                               " keeps running. To stop it:\n  ",
                                               invocation.CommandLine({"cancel", id})));
    }
    job = service.Call([&](const Client& client) { return client.CancelJob(id); });
  }
  if (absl::IsUnavailable(job.status())) {
    const char* verb = follower == Follower::kOwner ? "resume" : "watch";
    return absl::UnavailableError(
        absl::StrCat(job.status().message(), ":\n  ", invocation.CommandLine({verb, id})));
  }
  RETURN_IF_ERROR(job.status());
  absl::Status printed = PrintJob(*job, invocation.format);
  if (job->state() == v1::Job::STATE_SUCCEEDED) return printed;
  const std::string outcome =
      job->state() == v1::Job::STATE_FAILED
          ? absl::StrCat("failed: ", job->failure(), "\nIts stored work is kept")
          : absl::StrCat("was ", StateName(*job), ", and its work is kept");
  return absl::AbortedError(absl::StrCat("job ", id, " ", outcome, ". To continue it:\n  ",
                                         invocation.CommandLine(ResumeWords(*job))));
}

absl::Status Resume(Service& service, const std::string& id) {
  v1::ResumeJobRequest request;
  request.set_id(id);
  return service.Call([&](const Client& client) { return client.ResumeJob(request); }).status();
}

Flag JobIdFlag() { return {"ID", "ID", "The job, as permea jobs lists it"}; }

absl::StatusOr<std::string> ReadJobId(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const std::vector<std::string> ids, arguments.List("ID", ParseName));
  if (ids.size() != 1)
    return absl::InvalidArgumentError("give one job's ID; permea jobs lists them");
  return ids.front();
}

}  // namespace permea::cli
