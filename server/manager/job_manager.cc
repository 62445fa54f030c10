#include "server/manager/job_manager.h"

#include <limits>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "google/protobuf/util/message_differencer.h"
#include "server/archive/checked_reading.h"
#include "server/jobs/sampling.h"
#include "server/manager/duplicates.h"
#include "server/specs/job_state.h"
#include "server/specs/specs.h"

namespace permea::server {
namespace {

using google::protobuf::util::MessageDifferencer;

constexpr size_t kLongestRequestId = 128;

}  // namespace

absl::StatusOr<std::unique_ptr<JobManager>> JobManager::Open(Store& store, Options options) {
  PERMEA_ASSIGN_OR_RETURN(std::vector<JobRecord> records, store.ReadJobs());
  for (JobRecord& record : records) {
    PERMEA_RETURN_IF_ERROR(CheckStoredRecord(record));
    if (!IsActive(record.job())) continue;
    const auto last_update = record.job().update_time();
    SetState(*record.mutable_job(), v1::Job::STATE_INTERRUPTED);
    *record.mutable_job()->mutable_update_time() = last_update;
  }
  std::unique_ptr<JobManager> manager(new JobManager(store, std::move(options)));
  manager->catalog_.Exchange({}, records);
  return manager;
}

JobManager::JobManager(Store& store, Options options)
    : store_(store),
      options_(std::move(options)),
      catalog_(store, options_.observer),
      scheduler_(store, catalog_,
                 {options_.threads, options_.memory_bytes, options_.checkpoint_seconds,
                  options_.most_active_jobs}) {}

absl::StatusOr<v1::Job> JobManager::Create(const v1::CreateJobRequest& request) {
  const std::string& request_id = request.request_id();
  if (request_id.size() > kLongestRequestId) {
    return absl::InvalidArgumentError(
        absl::StrCat("the request id is too long; use at most ", kLongestRequestId, " bytes"));
  }
  PERMEA_ASSIGN_OR_RETURN(ArchiveReader::Job requested, RequestedJob(request));
  JobRecord& record = requested.record;

  const MutexLock lock(changing_);
  const std::optional<JobRecord> earlier = catalog_.FindIf([&](const JobRecord& other) {
    return !request_id.empty() && other.request_id() == request_id;
  });
  if (earlier.has_value()) {
    if (MessageDifferencer::Equals(earlier->requested_spec(), record.requested_spec()))
      return earlier->job();
    return absl::AlreadyExistsError(absl::StrCat("the request id ", Quoted(request_id),
                                                 " created job ", earlier->number(),
                                                 ", which has another spec; use a new request id"));
  }
  const std::optional<JobRecord> held = catalog_.JobWithStream(record.random_stream());
  if (!held.has_value()) return Add(std::move(record), requested.state);
  if (!request.resume_existing() || !Continues(record.job(), held->job()))
    return RepeatedStream(*held);
  v1::ResumeJobRequest resumption;
  resumption.set_id(held->job().id());
  *resumption.mutable_budget() = record.job().spec().budget();
  resumption.set_threads(record.job().spec().threads());
  PERMEA_RETURN_IF_ERROR(Continue(held->number(), resumption));
  return catalog_.Get(resumption.id());
}

absl::StatusOr<v1::Job> JobManager::Add(JobRecord record, const std::string& state) {
  PERMEA_ASSIGN_OR_RETURN(const double peak_bytes, scheduler_.Admit(record));
  v1::Job& job = *record.mutable_job();
  SetState(job, v1::Job::STATE_QUEUED);
  *job.mutable_create_time() = job.update_time();
  job.set_product_version(options_.product_version);
  if (state.empty()) {
    PERMEA_RETURN_IF_ERROR(store_.AddJob(record));
  } else {
    StagedJobs staged(store_);
    PERMEA_RETURN_IF_ERROR(staged.Stage(record, state, nullptr));
    record = staged.jobs().front();
    PERMEA_RETURN_IF_ERROR(staged.Commit({record.number()}, {}));
  }
  scheduler_.Enqueue(record, peak_bytes);
  return catalog_.Get(record.job().id());
}

absl::StatusOr<v1::Job> JobManager::Resume(const v1::ResumeJobRequest& request) {
  const MutexLock lock(changing_);
  PERMEA_ASSIGN_OR_RETURN(const JobCatalog::Entry entry, catalog_.Find(request.id()));
  PERMEA_RETURN_IF_ERROR(Continue(entry.record.number(), request));
  return catalog_.Get(request.id());
}

absl::Status JobManager::Continue(uint64_t number, const v1::ResumeJobRequest& request) {
  const Scheduler::Hold hold(scheduler_, number);
  while (true) {
    PERMEA_ASSIGN_OR_RETURN(const JobCatalog::Entry entry, catalog_.Find(request.id()));
    JobRecord record = entry.record;
    if (IsExtract(record)) {
      return absl::FailedPreconditionError(
          absl::StrCat("job ", number,
                       " is an extract, which cannot be resumed; import the whole job, or start "
                       "another, which adds to it"));
    }
    PERMEA_RETURN_IF_ERROR(AmendJobRecord(request, record));
    const bool complete = record.job().state() == v1::Job::STATE_SUCCEEDED &&
                          (!IsSampling(record) || BudgetIsSpent(record));
    const bool under_way =
        IsActive(record.job()) && MessageDifferencer::Equals(record, entry.record);
    if (complete || under_way) return absl::OkStatus();
    if (entry.run == nullptr) return Requeue(entry.record, std::move(record));

    // A run keeps the budget and the threads that it began with, so the job goes back to the queue
    // for a moment. Its watchers see no end, and its bits are those of any resumed job.
    PERMEA_RETURN_IF_ERROR(scheduler_.Admit(record).status());
    if (const v1::Job job = entry.Present().job(); job.phase() == v1::Job::PHASE_PAUSED) {
      return absl::ResourceExhaustedError(
          absl::StrCat("job ", number, " keeps its budget while it is paused: ", job.failure()));
    }
    changing_.unlock();
    hold.StopRun(v1::Job::STATE_QUEUED);
    changing_.lock();
  }
}

absl::Status JobManager::Requeue(const JobRecord& before, JobRecord record) {
  PERMEA_ASSIGN_OR_RETURN(const double peak_bytes, scheduler_.Admit(record));
  // To the store, an interrupted job is as good as a queued one. So it resumes on a full disk too.
  const bool stored = record.job().state() == v1::Job::STATE_INTERRUPTED &&
                      MessageDifferencer::Equals(record, before);
  SetState(*record.mutable_job(), v1::Job::STATE_QUEUED);
  record.mutable_job()->clear_fraction_done();
  if (!stored) PERMEA_RETURN_IF_ERROR(store_.Save(record));
  scheduler_.Enqueue(std::move(record), peak_bytes);
  return absl::OkStatus();
}

void JobManager::ResumeInterrupted() {
  const MutexLock lock(changing_);
  for (const v1::Job& job : catalog_.List(0, std::numeric_limits<int>::max())) {
    if (job.state() != v1::Job::STATE_INTERRUPTED) continue;
    JobRecord record = catalog_.Find(job.id())->record;
    const absl::Status status = Requeue(record, record);
    if (status.ok()) continue;
    record.mutable_job()->set_failure(
        absl::StrCat("it was not resumed, because ", AsciiMessage(status)));
    catalog_.Exchange({}, {record});
  }
}

absl::StatusOr<v1::Job> JobManager::Cancel(const std::string& id) {
  PERMEA_ASSIGN_OR_RETURN(JobCatalog::Entry entry, catalog_.Find(id));
  const Scheduler::Hold hold(scheduler_, entry.record.number());
  hold.StopRun(v1::Job::STATE_CANCELLED);
  const MutexLock lock(changing_);
  PERMEA_ASSIGN_OR_RETURN(entry, catalog_.Find(id));
  JobRecord& record = entry.record;
  if (IsActive(record.job())) {
    SetState(*record.mutable_job(), v1::Job::STATE_CANCELLED);
    PERMEA_RETURN_IF_ERROR(store_.Save(record));
    scheduler_.Withdraw(record);
  }
  return record.job();
}

absl::StatusOr<v1::ImportJobsResponse> JobManager::Adopt(StagedJobs& staged) {
  const MutexLock lock(changing_);
  v1::ImportJobsResponse response;
  std::vector<JobRecord> records;
  std::vector<uint64_t> added;
  std::vector<uint64_t> replaced;
  for (const JobRecord& record : staged.jobs()) {
    uint64_t tours = record.job().tours();
    if (const std::optional<JobRecord> held = catalog_.JobWithStream(record.random_stream())) {
      PERMEA_ASSIGN_OR_RETURN(const bool supersedes, Supersedes(record, *held));
      if (!supersedes) continue;
      replaced.push_back(held->number());
      tours -= held->job().tours();
    }
    records.push_back(record);
    added.push_back(record.number());
    response.set_added_tours(response.added_tours() + tours);
  }
  PERMEA_RETURN_IF_ERROR(staged.Commit(added, replaced));
  catalog_.Exchange(replaced, records);
  response.set_added_jobs(static_cast<int>(added.size() - replaced.size()));
  response.set_replaced_jobs(static_cast<int>(replaced.size()));
  return response;
}

absl::StatusOr<v1::Job> JobManager::DeleteJob(const std::string& id) {
  const MutexLock lock(changing_);
  PERMEA_ASSIGN_OR_RETURN(const JobCatalog::Entry entry, catalog_.Find(id));
  const JobRecord& record = entry.record;
  if (IsActive(record.job())) {
    return absl::FailedPreconditionError(
        absl::StrCat("job ", record.number(), " is still at work; cancel it first"));
  }
  PERMEA_RETURN_IF_ERROR(Delete(record.model_key(), {record.number()}));
  return record.job();
}

absl::StatusOr<int> JobManager::DeleteModel(const Model& model) {
  const MutexLock lock(changing_);
  std::vector<uint64_t> numbers;
  absl::Status status;
  catalog_.VisitJobsOf(model.Key(), [&](const JobRecord& record) {
    numbers.push_back(record.number());
    if (!IsActive(record.job())) return;
    status.Update(absl::FailedPreconditionError(absl::StrCat(
        "job ", record.number(), " is still working on ", model.Title(), "; cancel it first")));
  });
  PERMEA_RETURN_IF_ERROR(status);
  if (numbers.empty()) {
    return absl::NotFoundError(absl::StrCat("the store holds nothing of ", model.Title(),
                                            "; list the models that it has"));
  }
  PERMEA_RETURN_IF_ERROR(Delete(model.Key(), numbers));
  return static_cast<int>(numbers.size());
}

absl::Status JobManager::Delete(const std::string& model_key,
                                const std::vector<uint64_t>& numbers) {
  catalog_.pools().Forget(model_key);  // first, to make room on a full disk
  PERMEA_RETURN_IF_ERROR(store_.DeleteJobs(numbers));
  catalog_.Exchange(numbers, {});
  return absl::OkStatus();
}

std::vector<std::string> JobManager::Close() {
  const MutexLock lock(changing_);
  return scheduler_.Close();
}

}  // namespace permea::server
