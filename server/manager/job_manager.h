// All jobs of a store: creates them, starts them in their turn, and stops them.
//
// Whatever a call reports is on the disk, except for a running job's progress since its checkpoint.
// A call that fails changes nothing. Any thread may call; the comments of the API say more.
#ifndef PERMEA_SERVER_MANAGER_JOB_MANAGER_H_
#define PERMEA_SERVER_MANAGER_JOB_MANAGER_H_

#include <condition_variable>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "absl/status/statusor.h"
#include "core/model/model.h"
#include "permea/v1/store.pb.h"
#include "server/archive/pool_cache.h"
#include "server/workers/thread_pool.h"
#include "server/store/store.h"

namespace permea::server {

class Run;

class JobWatcher {
 public:
  virtual ~JobWatcher() = default;
  // Called under the queue's lock, so it must be quick. The job has stopped in the `last` call.
  virtual void OnJob(const v1::Job& job, bool last) = 0;
};

class JobQueue {
 public:
  struct Options {
    int threads;
    double memory_bytes;
    double checkpoint_seconds;
    std::string product_version;
    // May be null. Called under the queue's lock whenever a job is queued, starts, reports or
    // stops.
    std::function<void(const v1::Job&)> observer;
    // Queued or running.
    int most_active_jobs = 10'000;
  };

  // The jobs that were active when the store was last closed become INTERRUPTED.
  static absl::StatusOr<std::unique_ptr<JobQueue>> Open(Store& store, Options options);
  ~JobQueue();

  absl::StatusOr<v1::Job> Create(const v1::CreateJobRequest& request);
  absl::StatusOr<v1::Job> Resume(const v1::ResumeJobRequest& request);
  // Commits those of the staged jobs that are new, or that supersede a run of their stream.
  absl::StatusOr<v1::ImportJobsResponse> Adopt(StagedJobs& staged);
  // One that cannot be resumed here stays interrupted, with the reason as its failure.
  void ResumeInterrupted();
  // Waits until the job's work is stored.
  absl::StatusOr<v1::Job> Cancel(const std::string& id);
  // Returns the job as it was.
  absl::StatusOr<v1::Job> DeleteJob(const std::string& id);
  // Returns how many jobs it had.
  absl::StatusOr<int> DeleteModel(const Model& model);
  // Interrupts the active jobs, waits for them and returns their ids. No job starts afterwards.
  std::vector<std::string> Close();
  // Tells the watcher at once, and then for as long as it lives and the job is active.
  absl::Status Watch(const std::string& id, const std::shared_ptr<JobWatcher>& watcher);

  // These only read, and are in job_lookups.cc.

  absl::StatusOr<v1::Job> Get(const std::string& id) const;
  // The oldest `count` jobs whose numbers are above `after`.
  std::vector<v1::Job> List(uint64_t after, int count) const;
  bool HasActiveJobs() const;

  // Those that have jobs, by Model::Key().
  std::map<std::string, v1::ModelSpec> Models() const;
  // Oldest first, under the queue's lock.
  void VisitJobsOf(const std::string& model_key,
                   const std::function<void(const JobRecord&)>& visit) const;
  std::optional<JobRecord> JobWithStream(const std::string& random_stream) const;
  // From memory if the job is running, and otherwise from the store.
  absl::StatusOr<Tally> ReadTally(uint64_t job, int length) const;

  const Options& options() const { return options_; }
  Store& store() const { return store_; }
  PoolCache& pools() const { return pools_; }

 private:
  struct Entry {
    JobRecord record;  // out of date while there is a run
    double peak_bytes = 0;
    uint64_t turn = 0;  // when it joined the queue
    int amending = 0;   // calls that have stopped it to change it; it keeps its memory meanwhile
    std::shared_ptr<Run> run;
    std::thread driver;
    std::vector<std::weak_ptr<JobWatcher>> watchers;

    JobRecord Present() const;
  };

  JobQueue(Store& store, Options options);

  // These require the lock.
  absl::StatusOr<uint64_t> Find(const std::string& id) const;
  std::optional<uint64_t> FindStream(const std::string& random_stream) const;
  // With the saved state of its guide, if it is given one.
  absl::StatusOr<v1::Job> Add(JobRecord record, const std::string& state);
  // These two let go of the lock while they wait for a run to end.
  absl::StatusOr<v1::Job> Continue(uint64_t number, const v1::ResumeJobRequest& request,
                                   std::unique_lock<std::mutex>& lock);
  void StopRun(uint64_t number, v1::Job::State reason, std::unique_lock<std::mutex>& lock);
  int ThreadsFor(const JobRecord& record) const;
  // The memory that the job needs, if it may run here at all.
  absl::StatusOr<double> Admit(const JobRecord& record) const;
  absl::Status Requeue(Entry& entry, JobRecord record);
  absl::Status Delete(const std::string& model_key, const std::vector<uint64_t>& numbers);
  void Announce(Entry& entry) const;
  void StartWhatFits();
  absl::Status Start(Entry& entry);
  // The body of a driver's thread.
  void Drive(Entry& entry, Run& run);

  Store& store_;
  const Options options_;
  ThreadPool pool_;
  mutable PoolCache pools_;

  mutable std::mutex mutex_;
  std::condition_variable run_ended_;
  std::map<uint64_t, Entry> jobs_;
  std::thread last_driver_;  // a thread cannot join itself, so each driver joins the one before
  uint64_t turns_ = 0;
  bool closed_ = false;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_MANAGER_JOB_MANAGER_H_
