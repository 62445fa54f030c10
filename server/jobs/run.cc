#include "server/jobs/run.h"

#include <algorithm>
#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/specs/specs.h"
#include "server/workers/exceptions.h"
#include "server/workers/machine.h"

namespace permea::server {
namespace {

constexpr double kReportSeconds = 0.2;
// A store that cannot take a checkpoint should fail the job before much work depends on it.
constexpr double kFirstCheckpointSeconds = 5;
// Each try at a checkpoint fills what room there is, so a paused job rests this much longer than
// its last try took, within bounds.
constexpr double kRestsPerTry = 10;
constexpr double kLongestRestSeconds = 20;

}  // namespace

Run::Run(JobRecord record, Setting setting)
    : setting_(std::move(setting)),
      clock_offset_(record.job().elapsed_seconds()),
      cpu_seconds_(record.job().cpu_seconds()),
      record_(record),
      stored_(std::move(record)),
      next_checkpoint_(clock_offset_ +
                       std::min(kFirstCheckpointSeconds, setting_.checkpoint_seconds)) {
  SetState(*record_.mutable_job(), v1::Job::STATE_RUNNING);
  SetPhase(IsEnumeration(record_) ? v1::Job::PHASE_ENUMERATING : v1::Job::PHASE_LEARNING);
}

void Run::Stop(v1::Job::State reason) {
  v1::Job::State none = v1::Job::STATE_UNSPECIFIED;
  stop_reason_.compare_exchange_strong(none, reason);
  stop_ = true;
}

JobRecord Run::Snapshot() const {
  const MutexLock lock(record_mutex_);
  JobRecord record = record_;
  v1::Job& job = *record.mutable_job();
  const double elapsed = elapsed_seconds();
  job.set_elapsed_seconds(elapsed);
  job.set_cpu_seconds(cpu_seconds_);
  StampUpdate(job);

  std::optional<double> end = expected_end_;
  if (const v1::Budget& budget = job.spec().budget(); budget.has_seconds()) {
    end = std::min(budget.seconds(), end.value_or(budget.seconds()));
  }
  if (end.has_value()) {
    if (job.phase() != v1::Job::PHASE_PAUSED)
      job.set_remaining_seconds(std::max(0.0, *end - elapsed));
    job.set_fraction_done(elapsed < *end ? elapsed / *end : 1);
  }
  return record;
}

std::optional<Tally> Run::CopyTally(int length) const {
  const MutexLock lock(tallies_mutex_);
  for (const Tally& tally : tallies_) {
    if (tally.length == length) return tally;
  }
  return std::nullopt;
}

JobRecord Run::Drive(Driver driver) {
  const absl::Status status = CatchExceptions([&] {
    absl::Status outcome = driver(*this);
    if (outcome.ok()) return Finish(v1::Job::STATE_SUCCEEDED);
    if (absl::IsCancelled(outcome)) return Finish(stop_reason_);
    if (absl::IsDeadlineExceeded(outcome)) {
      PERMEA_RETURN_IF_ERROR(SaveCheckpoint());
    }
    return outcome;
  });
  {
    const MutexLock lock(tallies_mutex_);
    tallies_.clear();
  }
  if (!status.ok()) {
    // A job that was stopped on a full disk has not failed, and a restarted server resumes it.
    const bool stopped = stop_ && absl::IsResourceExhausted(status);
    SetState(*stored_.mutable_job(), stopped ? stop_reason_.load() : v1::Job::STATE_FAILED);
    stored_.mutable_job()->set_failure(absl::StrCat(
        stopped ? "the job is back at its last checkpoint, because " : "", AsciiMessage(status)));
    // If even this fails, the store shows the job as interrupted at its last checkpoint.
    setting_.store.Save(stored_).IgnoreError();
  }
  return stored_;
}

double Run::SecondsSinceStart() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

double Run::elapsed_seconds() const {
  const double stop = clock_stop_;  // read first, since the end of a pause lifts it last
  return std::min(stop, clock_offset_ + SecondsSinceStart());
}

bool Run::out_of_time() const {
  const v1::Budget& budget = record_.job().spec().budget();
  return budget.has_seconds() && elapsed_seconds() >= budget.seconds();
}

void Run::ChangeRecord(const std::function<void(JobRecord&)>& change) {
  const MutexLock lock(record_mutex_);
  change(record_);
}

void Run::SetPhase(v1::Job::Phase phase) {
  ChangeRecord([phase](JobRecord& record) { record.mutable_job()->set_phase(phase); });
}

void Run::RestoreTallies(std::vector<Tally> tallies) {
  const MutexLock lock(tallies_mutex_);
  tallies_ = std::move(tallies);
}

void Run::ChangeTallies(const std::function<void(std::vector<Tally>&)>& change) {
  const MutexLock lock(tallies_mutex_);
  change(tallies_);
  tallies_unsaved_ = true;
}

void Run::ExpectEndIn(double seconds) {
  const MutexLock lock(record_mutex_);
  expected_end_ = elapsed_seconds() + seconds;
}

void Run::ReportIfDue() {
  if (elapsed_seconds() < next_report_) return;
  next_report_ = elapsed_seconds() + kReportSeconds;
  CountDriverCpu();
  setting_.report();
}

void Run::CountDriverCpu() {
  const double now = ThreadCpuSeconds();
  AddCpuSeconds(now - std::exchange(counted_driver_cpu_, now));
}

absl::Status Run::Save(const JobRecord& record) {
  const Checkpoint checkpoint{.state = unsaved_state_ ? &*unsaved_state_ : nullptr,
                              .tallies = tallies_unsaved_ ? &tallies_ : nullptr};
  PERMEA_RETURN_IF_ERROR(SaveOnceThereIsRoom(record, checkpoint));
  stored_ = record;
  unsaved_state_.reset();
  tallies_unsaved_ = false;
  next_checkpoint_ = elapsed_seconds() + setting_.checkpoint_seconds;
  return absl::OkStatus();
}

absl::Status Run::SaveOnceThereIsRoom(const JobRecord& record, const Checkpoint& checkpoint) {
  double tried_at = SecondsSinceStart();
  absl::Status status = setting_.store.Save(record, checkpoint);
  if (!absl::IsResourceExhausted(status) || stop_) return status;

  const v1::Job::Phase phase = record_.job().phase();
  clock_stop_ = clock_offset_ + tried_at;
  ChangeRecord([&](JobRecord& paused) {
    paused.mutable_job()->set_phase(v1::Job::PHASE_PAUSED);
    paused.mutable_job()->set_failure(absl::StrCat(AsciiMessage(status), ", and the job goes on"));
  });
  while (absl::IsResourceExhausted(status) && !stop_) {
    const double now = SecondsSinceStart();
    const double retry_at = now + std::min(kLongestRestSeconds, kRestsPerTry * (now - tried_at));
    do {
      setting_.report();
      std::this_thread::sleep_for(std::chrono::duration<double>(kReportSeconds));
    } while (SecondsSinceStart() < retry_at && !stop_);
    tried_at = SecondsSinceStart();
    status = setting_.store.Save(record, checkpoint);
  }
  clock_offset_ = clock_stop_ - SecondsSinceStart();
  clock_stop_ = std::numeric_limits<double>::infinity();
  ChangeRecord([&](JobRecord& resumed) {
    resumed.mutable_job()->set_phase(phase);
    resumed.mutable_job()->clear_failure();
  });
  return status;
}

absl::Status Run::Finish(v1::Job::State state) {
  CountDriverCpu();
  JobRecord record = Snapshot();
  SetState(*record.mutable_job(), state);
  return Save(record);
}

}  // namespace permea::server
