#include "server/manager/job_manager.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "google/protobuf/util/message_differencer.h"
#include "server/scheduler/admission.h"
#include "server/jobs/enumerating.h"
#include "server/workers/exceptions.h"
#include "server/manager/importing.h"
#include "server/jobs/learning.h"
#include "server/manager/duplicates.h"
#include "server/jobs/run.h"
#include "server/jobs/sampling.h"
#include "server/specs/specs.h"

namespace permea::server {
namespace {

constexpr size_t kLongestRequestId = 128;
Run::Method MethodOf(const JobRecord& record) {
  if (IsEnumeration(record)) return DriveEnumeration;
  return IsLearning(record) ? DriveLearning : DriveSampling;
}

}  // namespace

void JobQueue::Announce(Entry& entry) const {
  const v1::Job job = entry.Present().job();
  if (options_.observer) options_.observer(job);
  std::erase_if(entry.watchers, [](const auto& watcher) { return watcher.expired(); });
  for (const std::weak_ptr<JobWatcher>& watcher : entry.watchers) {
    if (const auto alive = watcher.lock()) alive->OnJob(job, !IsActive(job));
  }
  if (!IsActive(job)) entry.watchers.clear();
}

absl::StatusOr<std::unique_ptr<JobQueue>> JobQueue::Open(Store& store, Options options) {
  absl::StatusOr<std::vector<JobRecord>> records = store.ReadJobs();
  if (!records.ok()) return records.status();
  std::unique_ptr<JobQueue> queue(new JobQueue(store, std::move(options)));
  for (JobRecord& record : *records) {
    if (absl::Status status = CheckStoredRecord(record); !status.ok()) return status;
    if (IsActive(record.job())) {
      const auto last_update = record.job().update_time();
      SetState(*record.mutable_job(), v1::Job::STATE_INTERRUPTED);
      *record.mutable_job()->mutable_update_time() = last_update;
    }
    const uint64_t number = record.number();
    queue->jobs_[number].record = std::move(record);
  }
  return queue;
}

JobQueue::JobQueue(Store& store, Options options)
    : store_(store),
      options_(std::move(options)),
      pool_(options_.threads),
      pools_(store.directory()) {}

JobQueue::~JobQueue() { Close(); }

absl::StatusOr<v1::Job> JobQueue::Create(const v1::CreateJobRequest& request) {
  if (request.request_id().size() > kLongestRequestId) {
    return absl::InvalidArgumentError(
        absl::StrCat("the request id is too long; use at most ", kLongestRequestId, " bytes"));
  }
  absl::StatusOr<ArchiveReader::Job> requested = RequestedJob(request);
  if (!requested.ok()) return requested.status();
  JobRecord& record = requested->record;

  std::unique_lock lock(mutex_);
  for (const auto& [number, earlier] : jobs_) {
    if (request.request_id().empty() || earlier.record.request_id() != request.request_id())
      continue;
    if (google::protobuf::util::MessageDifferencer::Equals(earlier.record.requested_spec(),
                                                           record.requested_spec())) {
      return earlier.Present().job();
    }
    return absl::AlreadyExistsError(absl::StrCat("the request id ", Quoted(request.request_id()),
                                                 " created job ", number,
                                                 ", which has another spec; use a new request id"));
  }
  const std::optional<uint64_t> rival = FindStream(record.random_stream());
  if (!rival.has_value()) return Add(std::move(record), requested->state);
  const JobRecord& held = jobs_.at(*rival).record;
  if (!request.resume_existing() || !Continues(record.job(), held.job())) {
    return RepeatedStream(held);
  }
  const v1::JobSpec& spec = record.job().spec();
  v1::ResumeJobRequest resumption;
  *resumption.mutable_budget() = spec.budget();
  resumption.set_threads(spec.threads());
  return Continue(*rival, resumption, lock);
}

absl::StatusOr<v1::Job> JobQueue::Add(JobRecord record, const std::string& state) {
  const absl::StatusOr<double> peak_bytes = Admit(record);
  if (!peak_bytes.ok()) return peak_bytes.status();
  v1::Job& job = *record.mutable_job();
  SetState(job, v1::Job::STATE_QUEUED);
  *job.mutable_create_time() = job.update_time();
  job.set_product_version(options_.product_version);
  if (state.empty()) {
    if (absl::Status status = store_.AddJob(record); !status.ok()) return status;
  } else {
    StagedJobs staged(store_);
    if (absl::Status status = staged.Stage(record, state, nullptr); !status.ok()) return status;
    record = staged.jobs().front();
    if (absl::Status status = staged.Commit({record.number()}, {}); !status.ok()) return status;
  }
  Entry& entry = jobs_[record.number()];
  entry.record = std::move(record);
  entry.peak_bytes = *peak_bytes;
  entry.turn = ++turns_;
  Announce(entry);
  StartWhatFits();
  return entry.Present().job();
}

absl::StatusOr<v1::Job> JobQueue::Resume(const v1::ResumeJobRequest& request) {
  std::unique_lock lock(mutex_);
  const absl::StatusOr<uint64_t> number = Find(request.id());
  if (!number.ok()) return number.status();
  return Continue(*number, request, lock);
}

absl::StatusOr<v1::Job> JobQueue::Continue(uint64_t number, const v1::ResumeJobRequest& request,
                                           std::unique_lock<std::mutex>& lock) {
  Entry& entry = jobs_.at(number);
  JobRecord record = entry.record;
  if (absl::Status status = AmendJobRecord(request, record); !status.ok()) return status;
  const bool complete = record.job().state() == v1::Job::STATE_SUCCEEDED &&
                        (!IsSampling(record) || BudgetIsSpent(record));
  const bool under_way = IsActive(record.job()) &&
                         google::protobuf::util::MessageDifferencer::Equals(record, entry.record);
  if (complete || under_way) return entry.Present().job();
  if (entry.run == nullptr) {
    if (absl::Status status = Requeue(entry, std::move(record)); !status.ok()) return status;
    return entry.Present().job();
  }

  // A run keeps the budget and the threads that it began with, so the job goes back to the queue
  // for a moment. Its watchers see no end, and its bits are those of any resumed job.
  if (const absl::StatusOr<double> admitted = Admit(record); !admitted.ok()) {
    return admitted.status();
  }
  if (entry.Present().job().phase() == v1::Job::PHASE_PAUSED) {
    return absl::ResourceExhaustedError(absl::StrCat(
        "job ", number, " keeps its budget while it is paused: ", entry.Present().job().failure()));
  }
  ++entry.amending;
  StopRun(number, v1::Job::STATE_QUEUED, lock);
  if (!jobs_.contains(number)) return Find(absl::StrCat(number)).status();
  --entry.amending;
  absl::StatusOr<v1::Job> job = Continue(number, request, lock);
  StartWhatFits();  // with its old budget, if the new one could not be stored
  return job;
}

void JobQueue::StopRun(uint64_t number, v1::Job::State reason, std::unique_lock<std::mutex>& lock) {
  const std::shared_ptr<Run> run = jobs_.at(number).run;
  run->Stop(reason);
  run_ended_.wait(lock, [&] { return !jobs_.contains(number) || jobs_.at(number).run != run; });
}

absl::StatusOr<v1::ImportJobsResponse> JobQueue::Adopt(StagedJobs& staged) {
  const std::lock_guard lock(mutex_);
  v1::ImportJobsResponse response;
  std::vector<uint64_t> added;
  std::vector<uint64_t> replaced;
  for (const JobRecord& record : staged.jobs()) {
    uint64_t tours = record.job().tours();
    if (const std::optional<uint64_t> rival = FindStream(record.random_stream())) {
      const JobRecord held = jobs_.at(*rival).Present();
      const absl::StatusOr<bool> supersedes = Supersedes(record, held);
      if (!supersedes.ok()) return supersedes.status();
      if (!*supersedes) continue;
      replaced.push_back(*rival);
      tours -= held.job().tours();
    }
    added.push_back(record.number());
    response.set_added_tours(response.added_tours() + tours);
  }
  if (absl::Status status = staged.Commit(added, replaced); !status.ok()) return status;
  for (uint64_t number : replaced) jobs_.erase(number);
  for (const JobRecord& record : staged.jobs()) {
    if (std::ranges::binary_search(added, record.number())) jobs_[record.number()].record = record;
  }
  response.set_added_jobs(static_cast<int>(added.size() - replaced.size()));
  response.set_replaced_jobs(static_cast<int>(replaced.size()));
  return response;
}

void JobQueue::ResumeInterrupted() {
  const std::lock_guard lock(mutex_);
  for (auto& [number, entry] : jobs_) {
    if (entry.record.job().state() != v1::Job::STATE_INTERRUPTED) continue;
    if (const absl::Status status = Requeue(entry, entry.record); !status.ok()) {
      entry.record.mutable_job()->set_failure(
          absl::StrCat("it was not resumed, because ", AsciiMessage(status)));
    }
  }
}

absl::StatusOr<v1::Job> JobQueue::Cancel(const std::string& id) {
  std::unique_lock lock(mutex_);
  const absl::StatusOr<uint64_t> number = Find(id);
  if (!number.ok()) return number.status();
  // A run that was already stopping for a new budget is followed by another.
  while (jobs_.at(*number).run != nullptr) {
    StopRun(*number, v1::Job::STATE_CANCELLED, lock);
    if (!jobs_.contains(*number)) return Find(id).status();
  }
  Entry& entry = jobs_.at(*number);
  if (IsActive(entry.record.job())) {
    JobRecord record = entry.record;
    SetState(*record.mutable_job(), v1::Job::STATE_CANCELLED);
    if (absl::Status status = store_.Save(record); !status.ok()) return status;
    entry.record = std::move(record);
    Announce(entry);
    StartWhatFits();
  }
  return entry.record.job();
}

absl::StatusOr<v1::Job> JobQueue::DeleteJob(const std::string& id) {
  const std::lock_guard lock(mutex_);
  const absl::StatusOr<uint64_t> number = Find(id);
  if (!number.ok()) return number.status();
  const JobRecord record = jobs_.at(*number).record;
  if (IsActive(record.job())) {
    return absl::FailedPreconditionError(
        absl::StrCat("job ", *number, " is still at work; cancel it first"));
  }
  if (absl::Status status = Delete(record.model_key(), {*number}); !status.ok()) return status;
  return record.job();
}

absl::StatusOr<int> JobQueue::DeleteModel(const Model& model) {
  const std::string key = model.Key();
  const std::lock_guard lock(mutex_);
  std::vector<uint64_t> numbers;
  for (const auto& [number, entry] : jobs_) {
    if (entry.record.model_key() != key) continue;
    if (IsActive(entry.record.job())) {
      return absl::FailedPreconditionError(absl::StrCat("job ", number, " is still working on ",
                                                        model.Title(), "; cancel it first"));
    }
    numbers.push_back(number);
  }
  if (numbers.empty()) {
    return absl::NotFoundError(absl::StrCat("the store holds nothing of ", model.Title(),
                                            "; list the models that it has"));
  }
  if (absl::Status status = Delete(key, numbers); !status.ok()) return status;
  return static_cast<int>(numbers.size());
}

absl::Status JobQueue::Delete(const std::string& model_key, const std::vector<uint64_t>& numbers) {
  pools_.Forget(model_key);  // first, for the room
  if (absl::Status status = store_.DeleteJobs(numbers); !status.ok()) return status;
  for (uint64_t number : numbers) jobs_.erase(number);
  return absl::OkStatus();
}

std::vector<std::string> JobQueue::Close() {
  std::unique_lock lock(mutex_);
  closed_ = true;
  std::vector<uint64_t> active;
  for (auto& [number, entry] : jobs_) {
    if (!IsActive(entry.record.job())) continue;
    active.push_back(number);
    if (entry.run != nullptr) {
      entry.run->Stop(v1::Job::STATE_INTERRUPTED);
    } else {
      // The store has it as queued, which Open() reads as interrupted.
      SetState(*entry.record.mutable_job(), v1::Job::STATE_INTERRUPTED);
      Announce(entry);
    }
  }
  std::vector<std::string> interrupted;
  for (uint64_t number : active) {
    run_ended_.wait(lock,
                    [&] { return !jobs_.contains(number) || jobs_.at(number).run == nullptr; });
    if (jobs_.contains(number) &&
        jobs_.at(number).record.job().state() == v1::Job::STATE_INTERRUPTED) {
      interrupted.push_back(absl::StrCat(number));
    }
  }
  if (last_driver_.joinable()) last_driver_.join();
  return interrupted;
}

absl::Status JobQueue::Watch(const std::string& id, const std::shared_ptr<JobWatcher>& watcher) {
  const std::lock_guard lock(mutex_);
  const absl::StatusOr<uint64_t> number = Find(id);
  if (!number.ok()) return number.status();
  Entry& entry = jobs_.at(*number);
  const v1::Job job = entry.Present().job();
  std::erase_if(entry.watchers, [](const auto& other) { return other.expired(); });
  if (IsActive(job)) entry.watchers.push_back(watcher);
  watcher->OnJob(job, !IsActive(job));
  return absl::OkStatus();
}

int JobQueue::ThreadsFor(const JobRecord& record) const {
  const int limit = record.job().spec().threads();
  return limit == 0 ? pool_.threads() : std::min(limit, pool_.threads());
}

absl::StatusOr<double> JobQueue::Admit(const JobRecord& record) const {
  if (closed_) return absl::UnavailableError("the server is shutting down; try again");
  if (absl::Status status = store_.directory().CheckWritable(); !status.ok()) return status;
  const auto active = std::ranges::count_if(jobs_, [&](const auto& job) {
    return job.first != record.number() && IsActive(job.second.record.job());
  });
  if (active >= options_.most_active_jobs) {
    return absl::ResourceExhaustedError(absl::StrCat(
        "the server has ", active,
        " jobs queued or running, which is its limit; wait for some to end, or cancel some"));
  }
  return MemoryToReserve(record, ThreadsFor(record), options_.memory_bytes);
}

absl::Status JobQueue::Requeue(Entry& entry, JobRecord record) {
  const absl::StatusOr<double> peak_bytes = Admit(record);
  if (!peak_bytes.ok()) return peak_bytes.status();
  // To the store, an interrupted job is as good as a queued one. So it resumes on a full disk too.
  const bool stored = record.job().state() == v1::Job::STATE_INTERRUPTED &&
                      google::protobuf::util::MessageDifferencer::Equals(record, entry.record);
  SetState(*record.mutable_job(), v1::Job::STATE_QUEUED);
  record.mutable_job()->clear_fraction_done();
  if (!stored) {
    if (absl::Status status = store_.Save(record); !status.ok()) return status;
  }
  if (!IsActive(entry.record.job())) entry.turn = ++turns_;
  entry.record = std::move(record);
  entry.peak_bytes = *peak_bytes;
  Announce(entry);
  StartWhatFits();
  return absl::OkStatus();
}

void JobQueue::StartWhatFits() {
  if (closed_) return;
  std::vector<Entry*> active;
  for (auto& [number, entry] : jobs_) {
    if (IsActive(entry.record.job())) active.push_back(&entry);
  }
  std::ranges::sort(active, {}, &Entry::turn);
  std::vector<MemoryClaim> claims;
  claims.reserve(active.size());
  for (const Entry* entry : active) {
    claims.push_back({entry->peak_bytes, entry->run != nullptr || entry->amending > 0});
  }
  for (size_t place : JobsToStart(claims, options_.memory_bytes)) {
    const absl::Status started = Start(*active[place]);
    if (started.ok()) continue;
    // There is no thread to drive it. It has another try when a job ends, if there is one to end.
    if (std::ranges::any_of(active, [](const Entry* entry) { return entry->run != nullptr; })) {
      return;
    }
    v1::Job& job = *active[place]->record.mutable_job();
    SetState(job, v1::Job::STATE_FAILED);
    job.set_failure(AsciiMessage(started));
    Announce(*active[place]);
    return StartWhatFits();
  }
}

absl::Status JobQueue::Start(Entry& entry) {
  const auto report = [this, &entry] {
    const std::lock_guard lock(mutex_);
    Announce(entry);
  };
  const auto run = std::make_shared<Run>(
      entry.record,
      Run::Setting{store_, pool_, ThreadsFor(entry.record), options_.checkpoint_seconds, report});
  absl::Status started = CatchExceptions([&] {
    entry.driver = std::thread([this, &entry, run] { Drive(entry, *run); });
    return absl::OkStatus();
  });
  if (!started.ok()) return started;
  entry.run = run;
  Announce(entry);
  return absl::OkStatus();
}

void JobQueue::Drive(Entry& entry, Run& run) {
  JobRecord stopped = run.Drive(MethodOf(run.record()));
  const std::lock_guard lock(mutex_);
  entry.record = std::move(stopped);
  entry.run = nullptr;
  if (closed_ && IsActive(entry.record.job())) {
    SetState(*entry.record.mutable_job(), v1::Job::STATE_INTERRUPTED);
  }
  Announce(entry);
  if (last_driver_.joinable()) last_driver_.join();
  last_driver_ = std::move(entry.driver);
  StartWhatFits();
  run_ended_.notify_all();
}

}  // namespace permea::server
