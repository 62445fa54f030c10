// Makes every change to a store's jobs that a call asks for. It stores the change first, and then
// tells the scheduler and the catalog.
//
// So whatever a call reports is on the disk, except for a running job's progress since its
// checkpoint, and a call that fails changes nothing. Changes take turns, but lookups, queries and
// running jobs do not wait for them. Any thread may call; the comments of the API say more.
#ifndef PERMEA_SERVER_MANAGER_JOB_MANAGER_H_
#define PERMEA_SERVER_MANAGER_JOB_MANAGER_H_

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/mutex.h"
#include "core/model/model.h"
#include "permea/v1/store.pb.h"
#include "server/catalog/job_catalog.h"
#include "server/scheduler/scheduler.h"
#include "server/store/store.h"

namespace permea::server {

class JobManager {
 public:
  struct Options {
    int threads;
    double memory_bytes;
    double checkpoint_seconds;
    std::string product_version;
    JobCatalog::Observer observer;
    int most_active_jobs = 10'000;  // queued or running
  };

  // The jobs that were active when the store was last closed become INTERRUPTED.
  static absl::StatusOr<std::unique_ptr<JobManager>> Open(Store& store, Options options);

  absl::StatusOr<v1::Job> Create(const v1::CreateJobRequest& request);
  absl::StatusOr<v1::Job> Resume(const v1::ResumeJobRequest& request);
  // A job that cannot be resumed here stays interrupted, with the reason as its failure.
  void ResumeInterrupted();
  // Waits until the job's work is stored.
  absl::StatusOr<v1::Job> Cancel(const std::string& id);
  // Commits those of the staged jobs that are new, or that supersede a run of their stream.
  absl::StatusOr<v1::ImportJobsResponse> Adopt(StagedJobs& staged);
  // Returns the job as it was.
  absl::StatusOr<v1::Job> DeleteJob(const std::string& id);
  // Returns how many jobs it had.
  absl::StatusOr<int> DeleteModel(const Model& model);
  // Interrupts the active jobs, waits for them and returns their ids. No job starts afterwards.
  std::vector<std::string> Close();

  const JobCatalog& catalog() const { return catalog_; }
  const Options& options() const { return options_; }
  Store& store() const { return store_; }

 private:
  JobManager(Store& store, Options options);

  // `state` is that of the job's guide, if it is given one.
  absl::StatusOr<v1::Job> Add(JobRecord record, const std::string& state)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(changing_);
  // It lets go of the lock while it waits for a run to end.
  absl::Status Continue(uint64_t number, const v1::ResumeJobRequest& request)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(changing_);
  // `before` is the record that `record` replaces.
  absl::Status Requeue(const JobRecord& before, JobRecord record)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(changing_);
  absl::Status Delete(const std::string& model_key, const std::vector<uint64_t>& numbers)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(changing_);

  Store& store_;
  const Options options_;
  // Only its holder adds or removes a job, or makes a stopped job active. It is taken before the
  // scheduler's lock.
  Mutex changing_;
  JobCatalog catalog_;
  Scheduler scheduler_;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_MANAGER_JOB_MANAGER_H_
