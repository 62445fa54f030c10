// All jobs of a store as they are at this moment, for those who look them up or watch them.
//
// It writes nothing to the disk, and reads the disk only outside its lock, so a lookup never waits
// for a commit. Any thread may call.
#ifndef PERMEA_SERVER_CATALOG_JOB_CATALOG_H_
#define PERMEA_SERVER_CATALOG_JOB_CATALOG_H_

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/mutex.h"
#include "server/archive/pool_cache.h"
#include "server/store/store.h"

namespace permea::server {

class Run;

class JobWatcher {
 public:
  virtual ~JobWatcher() = default;
  // It is called under the catalog's lock, so it must be quick. In the `last` call, the job has
  // stopped.
  virtual void OnJob(const v1::Job& job, bool last) = 0;
};

class JobCatalog {
 public:
  // It is called under the lock whenever a job is queued, starts, reports or stops. It may be null.
  using Observer = std::function<void(const v1::Job&)>;

  // A job's record, and its run if it has one.
  struct Entry {
    // Returns the record with the progress of the run.
    JobRecord Present() const;

    JobRecord record;  // as it was before the run began
    std::shared_ptr<Run> run;
  };

  JobCatalog(const Store& store, Observer observer)
      : store_(store), observer_(std::move(observer)), pools_(store.directory()) {}

  absl::StatusOr<Entry> Find(const std::string& id) const;
  // Returns the present record of the oldest job whose `record` matches.
  std::optional<JobRecord> FindIf(const std::function<bool(const JobRecord&)>& matches) const;
  std::optional<JobRecord> JobWithStream(const std::string& random_stream) const;
  absl::StatusOr<v1::Job> Get(const std::string& id) const;
  // Returns the oldest `count` jobs whose numbers are above `after`.
  std::vector<v1::Job> List(uint64_t after, int count) const;
  bool HasActiveJobs() const;
  // Returns the models that have jobs, by Model::Key().
  std::map<std::string, v1::ModelSpec> Models() const;
  // Visits the oldest job first, and holds the lock meanwhile.
  void VisitJobsOf(const std::string& model_key,
                   const std::function<void(const JobRecord&)>& visit) const;
  // Reads from memory if the job is running, and otherwise from the store.
  absl::StatusOr<Tally> ReadTally(uint64_t job, int length) const;

  // Tells the watcher at once, and then for as long as it lives and the job is active.
  absl::Status Watch(const std::string& id, const std::shared_ptr<JobWatcher>& watcher) const;

  const Store& store() const { return store_; }
  PoolCache& pools() const { return pools_; }

  // The rest is for the scheduler and the manager, who change jobs.

  // Adds or replaces a job, and announces it.
  void Update(Entry entry);
  // Tells the observer and the watchers how far a running job has come.
  void ReportProgress(uint64_t number);
  // Removes some stopped jobs and adds others, in one step and without an announcement.
  void Exchange(const std::vector<uint64_t>& removed, const std::vector<JobRecord>& added);

 private:
  absl::StatusOr<uint64_t> NumberOf(const std::string& id) const
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Announce(const Entry& entry) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  const Store& store_;
  const Observer observer_;
  mutable PoolCache pools_;

  mutable Mutex mutex_;
  std::map<uint64_t, Entry> jobs_ ABSL_GUARDED_BY(mutex_);
  // Only active jobs have watchers.
  mutable std::map<uint64_t, std::vector<std::weak_ptr<JobWatcher>>> watchers_
      ABSL_GUARDED_BY(mutex_);
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_CATALOG_JOB_CATALOG_H_
