// Starts the queued jobs in their turn, as far as the memory allows, and stops them on request.
//
// Each running job has a thread that drives it. That thread stores the job's work, and the
// scheduler itself never touches the disk. Any thread may call.
#ifndef PERMEA_SERVER_SCHEDULER_SCHEDULER_H_
#define PERMEA_SERVER_SCHEDULER_SCHEDULER_H_

#include <condition_variable>
#include <cstdint>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <thread>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/mutex.h"
#include "server/catalog/job_catalog.h"
#include "server/store/store.h"
#include "server/workers/thread_pool.h"

namespace permea::server {

class Scheduler {
 public:
  struct Limits {
    int threads;
    double memory_bytes;
    double checkpoint_seconds;
    int most_active_jobs;  // queued or running
  };

  // While it lives, the job does not start, and keeps its turn and its memory. So once the job's
  // run has ended, the holder may store another record for it.
  class Hold {
   public:
    Hold(Scheduler& scheduler, uint64_t number);
    ~Hold();
    Hold(const Hold&) = delete;
    Hold& operator=(const Hold&) = delete;

    // Waits until the job has no run, and its work is stored. `reason` is as in Run::Stop().
    void StopRun(v1::Job::State reason) const;

   private:
    Scheduler& scheduler_;
    const uint64_t number_;
  };

  Scheduler(Store& store, JobCatalog& catalog, const Limits& limits)
      : store_(store), catalog_(catalog), limits_(limits), pool_(limits.threads) {}
  ~Scheduler() { Close(); }

  // Returns the memory that the job needs, if it may run here at all.
  absl::StatusOr<double> Admit(const JobRecord& record) const;

  // These two take the new record of a job that has no run and cannot get one meanwhile. The first
  // queues it with the memory from Admit(), and a job that is queued already keeps its turn. The
  // second takes a job that has stopped off the queue.
  void Enqueue(JobRecord record, double peak_bytes);
  void Withdraw(JobRecord record);

  // Interrupts the active jobs, waits for them and returns their ids. No job starts afterwards.
  std::vector<std::string> Close();

 private:
  struct ActiveJob {
    JobRecord record;
    double peak_bytes = 0;
    uint64_t turn = 0;  // when it joined the queue
    std::shared_ptr<Run> run;
    std::thread driver;
  };

  int ThreadsFor(const JobRecord& record) const;
  void StartWhatFits() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  absl::Status Start(ActiveJob& job) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  // This is the body of a driver's thread.
  void Drive(Run& run);
  // Takes the record of a job that has no run, and keeps the job only if that is still active.
  void UpdateOrRemove(JobRecord record) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  Store& store_;
  JobCatalog& catalog_;
  const Limits limits_;
  ThreadPool pool_;

  // It is taken before the catalog's lock.
  mutable Mutex mutex_;
  std::condition_variable_any run_ended_;
  std::map<uint64_t, ActiveJob> active_ ABSL_GUARDED_BY(mutex_);
  std::multiset<uint64_t> held_ ABSL_GUARDED_BY(mutex_);
  // A thread cannot join itself, so each driver joins the one that ended before it.
  std::thread last_driver_ ABSL_GUARDED_BY(mutex_);
  uint64_t turns_ ABSL_GUARDED_BY(mutex_) = 0;
  bool closed_ ABSL_GUARDED_BY(mutex_) = false;
  std::set<uint64_t> interrupted_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_SCHEDULER_SCHEDULER_H_
