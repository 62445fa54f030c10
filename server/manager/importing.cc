#include "server/manager/importing.h"

#include <set>

#include "server/manager/duplicates.h"
#include "server/specs/job_state.h"
#include <map>
#include "server/archive/checked_reading.h"

namespace permea::server {
namespace {

constexpr int kMostListedModels = 100;


// Only a restored job continues by itself when a server starts.
void AdaptToThisStore(JobRecord& record, bool restore) {
  if (IsActive(record.job()) || record.job().state() == v1::Job::STATE_INTERRUPTED) {
    SetState(*record.mutable_job(),
             restore ? v1::Job::STATE_INTERRUPTED : v1::Job::STATE_CANCELLED);
  }
  if (restore) return;
  record.clear_number();
  record.clear_request_id();
}

// Reads the job's tallies in any case, so that damage anywhere refuses the file.
absl::Status StageIfWanted(JobManager& jobs, ArchiveReader& reader, const ArchiveReader::Job& job,
                           const StopFlag& stop, StagedJobs& staged) {
  const auto read = [&](int length) -> absl::StatusOr<Tally> {
    if (stop) return absl::CancelledError();
    return ReadCheckedTally(reader, job.record, length, jobs.options().memory_bytes);
  };
  const std::optional<JobRecord> held = jobs.catalog().JobWithStream(job.record.random_stream());
  const absl::StatusOr<bool> wanted = held.has_value() ? Supersedes(job.record, *held) : true;
  if (!wanted.ok()) return wanted.status();
  if (*wanted) return staged.Stage(job.record, job.state, read);
  for (int length : StoredLengths(job.record)) {
    if (const absl::StatusOr<Tally> tally = read(length); !tally.ok()) return tally.status();
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<v1::ImportJobsResponse> ImportJobs(JobManager& jobs, std::istream& file, bool restore,
                                                  const StopFlag& stop) {
  ArchiveReader reader(file);
  const absl::StatusOr<uint64_t> count = reader.Open();
  if (!count.ok()) return count.status();
  if (restore && !jobs.catalog().List(0, 1).empty()) {
    return absl::FailedPreconditionError(
        "this store has jobs already; restore into a new data directory, or import the backup "
 "into this one");
  }
  StagedJobs staged(jobs.store());
  std::set<std::string> streams;
  std::map<std::string, v1::ModelSpec> models;
  for (uint64_t i = 0; i < *count; ++i) {
    if (stop) return absl::CancelledError();
    absl::StatusOr<ArchiveReader::Job> job = ReadCheckedJob(reader);
    if (!job.ok()) return job.status();
    if (!streams.insert(job->record.random_stream()).second) {
      return DamagedFile("it has one job twice");
    }
    models.try_emplace(job->record.model_key(), job->record.job().spec().model());
    AdaptToThisStore(job->record, restore);
    if (absl::Status status = StageIfWanted(jobs, reader, *job, stop, staged); !status.ok()) {
      return status;
    }
  }
  if (absl::Status status = reader.ExpectEnd(); !status.ok()) return status;

  absl::StatusOr<v1::ImportJobsResponse> response = jobs.Adopt(staged);
  if (!response.ok()) return response;
  response->set_skipped_jobs(static_cast<int>(*count) - response->added_jobs() -
                             response->replaced_jobs());
  for (const auto& [key, spec] : models) {
    if (response->models_size() < kMostListedModels) *response->add_models() = spec;
  }
  return response;
}

}  // namespace permea::server
