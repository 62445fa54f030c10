#include "server/manager/importing.h"

#include <algorithm>
#include <map>
#include <set>

#include "core/base/status_macros.h"
#include "server/archive/checked_reading.h"
#include "server/archive/extracts.h"
#include "server/manager/duplicates.h"
#include "server/specs/job_state.h"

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
  const std::optional<JobRecord> held = jobs.catalog().JobWithStream(job.record.random_stream());
  const JobRecord record = held.has_value() ? JoinExtracts(job.record, *held) : job.record;
  const auto read = [&](int length) -> absl::StatusOr<Tally> {
    if (stop) return absl::CancelledError();
    return std::ranges::binary_search(StoredLengths(job.record), length)
               ? ReadCheckedTally(reader, job.record, length, jobs.options().memory_bytes)
               : jobs.store().ReadTally(held->number(), length);
  };
  PERMEA_ASSIGN_OR_RETURN(const bool wanted, held.has_value() ? Supersedes(record, *held) : true);
  if (wanted) return staged.Stage(record, job.state, read);
  for (int length : StoredLengths(job.record)) {
    PERMEA_RETURN_IF_ERROR(read(length).status());
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<v1::ImportJobsResponse> ImportJobs(JobManager& jobs, std::istream& file,
                                                  bool restore, const StopFlag& stop) {
  ArchiveReader reader(file);
  PERMEA_ASSIGN_OR_RETURN(const uint64_t count, reader.Open());
  if (restore && !jobs.catalog().List(0, 1).empty()) {
    return absl::FailedPreconditionError(
        "this store has jobs already; restore into a new data directory, or import the backup "
        "into this one");
  }
  StagedJobs staged(jobs.store());
  std::set<std::string> streams;
  std::map<std::string, v1::ModelSpec> models;
  for (uint64_t i = 0; i < count; ++i) {
    if (stop) return absl::CancelledError();
    PERMEA_ASSIGN_OR_RETURN(ArchiveReader::Job job, ReadCheckedJob(reader));
    if (!streams.insert(job.record.random_stream()).second) {
      return DamagedFile("it has one job twice");
    }
    models.try_emplace(job.record.model_key(), job.record.job().spec().model());
    AdaptToThisStore(job.record, restore);
    PERMEA_RETURN_IF_ERROR(StageIfWanted(jobs, reader, job, stop, staged));
  }
  PERMEA_RETURN_IF_ERROR(reader.ExpectEnd());

  PERMEA_ASSIGN_OR_RETURN(v1::ImportJobsResponse response, jobs.Adopt(staged));
  response.set_skipped_jobs(static_cast<int>(count) - response.added_jobs() -
                            response.replaced_jobs());
  for (const auto& [key, spec] : models) {
    if (response.models_size() < kMostListedModels) *response.add_models() = spec;
  }
  return response;
}

}  // namespace permea::server
