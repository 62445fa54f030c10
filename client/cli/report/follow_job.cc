#include "client/cli/report/follow_job.h"

#include <algorithm>
#include <chrono>
#include <thread>

#include "absl/strings/str_cat.h"
#include "client/cli/input/values.h"
#include "client/cli/process/signals.h"
#include "client/cli/report/job_report.h"
#include "core/base/status_macros.h"
#include "google/protobuf/util/time_util.h"

namespace permea::cli {
namespace {

// A server that said it was stopping is more likely to stay away than one that was lost.
constexpr double kSecondsForALostServer = 30;
constexpr double kSecondsForAStoppedServer = 10;

// Follows one job over any number of connections.
class JobWatch {
 public:
  JobWatch(Service& service, std::string id) : service_(service), id_(std::move(id)) {}

  // Watches until the job stops or the service goes.
  absl::StatusOr<v1::Job> Look() {
    Progress progress;
    seen_active_ = false;
    const Receiver<v1::Job> show = [&](const v1::Job& update) {
      if (latest_ && latest_->create_time() != update.create_time()) {
        return absl::FailedPreconditionError(absl::StrCat(
            "job ", id_, " is now another job; the server has come back with another store"));
      }
      latest_ = update;
      if (IsActive(update)) progress.Show(update);
      seen_active_ |= IsActive(update);
      return absl::OkStatus();
    };
    return service_.Call([&](const Client& client) { return client.WatchJob(id_, show); });
  }

  // Returns whether the job was active during the last Look().
  bool seen_active() const { return seen_active_; }
  const std::optional<v1::Job>& latest() const { return latest_; }

 private:
  Service& service_;
  const std::string id_;
  bool seen_active_ = false;
  std::optional<v1::Job> latest_;
};

// A server resumes its jobs when it starts, so there is nothing to do but wait for it.
absl::StatusOr<v1::Job> AwaitRemoteEnd(Service& service, const std::string& id, Follower follower) {
  JobWatch watch(service, id);
  double patience = 0;
  std::optional<std::chrono::steady_clock::time_point> gone_since;
  while (true) {
    absl::StatusOr<v1::Job> job = watch.Look();
    const bool stopped = watch.latest() && watch.latest()->state() == v1::Job::STATE_INTERRUPTED;
    const bool reached_before = follower == Follower::kOwner || watch.latest();
    const bool gone = job.ok() ? stopped && watch.seen_active()
                               : absl::IsUnavailable(job.status()) && reached_before;
    if (!gone) return job;
    const auto now = std::chrono::steady_clock::now();
    if (!gone_since || watch.seen_active()) {
      gone_since = now;
      patience = service.options().remote.reconnect_seconds.value_or(
          stopped ? kSecondsForAStoppedServer : kSecondsForALostServer);
      if (patience > 0) {
        Tell(absl::StrCat(
            stopped ? "The server has stopped, and the job is interrupted" : "The server is lost",
            ". Waiting up to ", DurationText(patience), " for it to come back."));
      }
    }
    if (StopRequested() || std::chrono::duration<double>(now - *gone_since).count() >= patience) {
      return stopped ? *watch.latest() : job;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
  }
}

absl::StatusOr<v1::Job> AwaitLocalEnd(Service& service, const std::string& id, Follower follower) {
  JobWatch watch(service, id);
  for (bool first_look = true;; first_look = false) {
    PERMEA_ASSIGN_OR_RETURN(v1::Job job, watch.Look());
    if (job.state() != v1::Job::STATE_INTERRUPTED) return job;
    // The process that served the directory has left. Most often it has handed the job on.
    service.Detach();
    if (follower == Follower::kOwner) {
      PERMEA_RETURN_IF_ERROR(Resume(service, id));
    } else if (!first_look && !watch.seen_active()) {
      return job;
    }
  }
}

std::vector<std::string> ResumeWords(const v1::Job& job, const v1::Budget& budget) {
  std::vector<std::string> words = {"resume", job.id()};
  if (budget.has_seconds()) words.insert(words.end(), {"--time", DurationText(budget.seconds())});
  if (budget.has_tours()) words.insert(words.end(), {"--tours", absl::StrCat(budget.tours())});
  if (budget.has_precision()) {
    words.insert(words.end(), {"--precision", ExactText(budget.precision())});
  }
  return words;
}

// A job whose time ran out before its first tour would fail again at once on the same budget. Any
// other needs no new one.
v1::Budget BudgetToContinue(const v1::Job& job) {
  v1::Budget budget = job.spec().budget();
  if (job.tours() > 0 || !budget.has_seconds() || job.elapsed_seconds() < budget.seconds()) {
    return {};
  }
  budget.set_seconds(std::max(30.0, 4 * job.elapsed_seconds()));
  return budget;
}

// Four times the work halves the errors.
v1::Budget LargerBudget(const v1::Job& job) {
  v1::Budget budget = job.spec().budget();
  if (budget.has_seconds()) {
    budget.set_seconds(std::max({1.0, budget.seconds(), 4 * job.elapsed_seconds()}));
  }
  if (budget.has_tours()) budget.set_tours(std::max(budget.tours(), 4 * job.tours()));
  if (budget.has_precision()) budget.set_precision(budget.precision() / 2);
  return budget;
}

}  // namespace

absl::Status FollowJob(Invocation& invocation, const std::string& id, Follower follower) {
  Service& service = invocation.service;
  absl::StatusOr<v1::Job> job = service.options().server ? AwaitRemoteEnd(service, id, follower)
                                                         : AwaitLocalEnd(service, id, follower);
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
  PERMEA_RETURN_IF_ERROR(job.status());
  absl::Status printed = PrintJob(*job, invocation.format);
  if (job->state() == v1::Job::STATE_SUCCEEDED) {
    const bool resumed = follower == Follower::kOwner && invocation.arguments.Has("ID");
    if (resumed && job->tours() > 0) {
      Tell("To give it more:\n  " + invocation.CommandLine(ResumeWords(*job, LargerBudget(*job))));
    }
    return printed;
  }
  const std::string outcome =
      job->state() == v1::Job::STATE_FAILED
          ? absl::StrCat("failed: ", job->failure(), "\nIts stored work is kept")
          : absl::StrCat("was ", StateName(*job), ", and its work is kept");
  return absl::AbortedError(
      absl::StrCat("job ", id, " ", outcome, ". To continue it:\n  ",
                   invocation.CommandLine(ResumeWords(*job, BudgetToContinue(*job)))));
}

absl::Status Resume(Service& service, const std::string& id) {
  v1::ResumeJobRequest request;
  request.set_id(id);
  return service.Call([&](const Client& client) { return client.ResumeJob(request); }).status();
}

Flag JobIdFlag() { return {"ID", "ID", "The job, as permea jobs lists it"}; }

absl::StatusOr<std::string> ReadJobId(const Arguments& arguments) {
  PERMEA_ASSIGN_OR_RETURN(const std::vector<std::string> ids, arguments.List("ID", ParseName));
  if (ids.size() != 1)
    return absl::InvalidArgumentError("give one job's ID; permea jobs lists them");
  return ids.front();
}

}  // namespace permea::cli
