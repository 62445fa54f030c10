#include "server/scheduler/scheduler.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/check.h"
#include "core/base/status_macros.h"
#include "server/jobs/enumerating.h"
#include "server/jobs/learning.h"
#include "server/jobs/run.h"
#include "server/jobs/sampling.h"
#include "server/scheduler/admission.h"
#include "server/specs/specs.h"
#include "server/workers/exceptions.h"

namespace permea::server {
namespace {

Run::Driver DriverOf(const JobRecord& record) {
  if (IsEnumeration(record)) return DriveEnumeration;
  return IsLearning(record) ? DriveLearning : DriveSampling;
}

}  // namespace

Scheduler::Hold::Hold(Scheduler& scheduler, uint64_t number)
    : scheduler_(scheduler), number_(number) {
  const MutexLock lock(scheduler_.mutex_);
  scheduler_.held_.insert(number_);
}

Scheduler::Hold::~Hold() {
  const MutexLock lock(scheduler_.mutex_);
  scheduler_.held_.erase(scheduler_.held_.find(number_));
  scheduler_.StartWhatFits();
}

void Scheduler::Hold::StopRun(v1::Job::State reason) const {
  const MutexLock lock(scheduler_.mutex_);
  while (scheduler_.active_.contains(number_) && scheduler_.active_.at(number_).run != nullptr) {
    scheduler_.active_.at(number_).run->Stop(reason);
    scheduler_.run_ended_.wait(scheduler_.mutex_);
  }
}

absl::StatusOr<double> Scheduler::Admit(const JobRecord& record) const {
  MutexLock lock(mutex_);
  if (closed_) return absl::UnavailableError("the server is shutting down; try again");
  const int others = static_cast<int>(active_.size() - active_.count(record.number()));
  lock.Unlock();
  PERMEA_RETURN_IF_ERROR(store_.directory().CheckWritable());
  if (others >= limits_.most_active_jobs) {
    return absl::ResourceExhaustedError(absl::StrCat(
        "the server has ", others,
        " jobs queued or running, which is its limit; wait for some to end, or cancel some"));
  }
  return MemoryToReserve(record, ThreadsFor(record), limits_.memory_bytes);
}

void Scheduler::Enqueue(JobRecord record, double peak_bytes) {
  PERMEA_CHECK(record.job().state() == v1::Job::STATE_QUEUED);
  const MutexLock lock(mutex_);
  const auto [job, is_new] = active_.try_emplace(record.number());
  if (is_new) job->second.turn = ++turns_;
  job->second.peak_bytes = peak_bytes;
  UpdateOrRemove(std::move(record));
  StartWhatFits();
}

void Scheduler::Withdraw(JobRecord record) {
  PERMEA_CHECK(!IsActive(record.job()));
  const MutexLock lock(mutex_);
  UpdateOrRemove(std::move(record));
  StartWhatFits();
}

std::vector<std::string> Scheduler::Close() {
  const MutexLock lock(mutex_);
  closed_ = true;
  std::vector<JobRecord> waiting;
  for (const auto& [number, job] : active_) {
    job.run != nullptr ? job.run->Stop(v1::Job::STATE_INTERRUPTED) : waiting.push_back(job.record);
  }
  for (JobRecord& record : waiting) UpdateOrRemove(std::move(record));
  while (!active_.empty()) run_ended_.wait(mutex_);
  if (last_driver_.joinable()) last_driver_.join();
  std::vector<std::string> ids;
  for (uint64_t number : std::exchange(interrupted_, {})) ids.push_back(absl::StrCat(number));
  return ids;
}

int Scheduler::ThreadsFor(const JobRecord& record) const {
  const int limit = record.job().spec().threads();
  return limit == 0 ? pool_.threads() : std::min(limit, pool_.threads());
}

void Scheduler::StartWhatFits() {
  if (closed_) return;
  std::vector<ActiveJob*> queue;
  queue.reserve(active_.size());
  for (auto& [number, job] : active_) queue.push_back(&job);
  std::ranges::sort(queue, {}, &ActiveJob::turn);
  std::vector<MemoryClaim> claims;
  claims.reserve(queue.size());
  for (const ActiveJob* job : queue) {
    claims.push_back(
        {job->peak_bytes, job->run != nullptr || held_.contains(job->record.number())});
  }
  for (size_t place : JobsToStart(claims, limits_.memory_bytes)) {
    const absl::Status started = Start(*queue[place]);
    if (started.ok()) continue;
    // There is no thread to drive it. It has another try when a job ends, if there is one to end.
    if (std::ranges::any_of(queue, [](const ActiveJob* job) { return job->run != nullptr; }))
      return;
    JobRecord failed = queue[place]->record;
    SetState(*failed.mutable_job(), v1::Job::STATE_FAILED);
    failed.mutable_job()->set_failure(AsciiMessage(started));
    UpdateOrRemove(std::move(failed));
    return StartWhatFits();
  }
}

absl::Status Scheduler::Start(ActiveJob& job) {
  const auto report = [this, number = job.record.number()] { catalog_.ReportProgress(number); };
  const auto run = std::make_shared<Run>(
      job.record,
      Run::Setting{store_, pool_, ThreadsFor(job.record), limits_.checkpoint_seconds, report});
  PERMEA_RETURN_IF_ERROR(CatchExceptions([&] {
    job.driver = std::thread([this, run] { Drive(*run); });
    return absl::OkStatus();
  }));
  job.run = run;
  catalog_.Update({job.record, run});
  return absl::OkStatus();
}

void Scheduler::Drive(Run& run) {
  JobRecord stopped = run.Drive(DriverOf(run.record()));
  const MutexLock lock(mutex_);
  ActiveJob& job = active_.at(stopped.number());
  job.run = nullptr;
  if (last_driver_.joinable()) last_driver_.join();
  last_driver_ = std::move(job.driver);
  UpdateOrRemove(std::move(stopped));
  StartWhatFits();
  run_ended_.notify_all();
}

void Scheduler::UpdateOrRemove(JobRecord record) {
  const uint64_t number = record.number();
  PERMEA_CHECK(active_.at(number).run == nullptr);
  // The store has such a job as queued, which the next server reads as interrupted.
  if (closed_ && IsActive(record.job()))
    SetState(*record.mutable_job(), v1::Job::STATE_INTERRUPTED);
  if (record.job().state() == v1::Job::STATE_INTERRUPTED) interrupted_.insert(number);
  if (IsActive(record.job())) {
    active_.at(number).record = record;
  } else {
    active_.erase(number);
  }
  catalog_.Update({std::move(record)});
}

}  // namespace permea::server
