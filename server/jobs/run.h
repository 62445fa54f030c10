// One stretch of a job's life, from its start or its resumption until it stops.
//
// A run has a thread of its own, its driver, which hands tasks to the pool and takes every decision
// between them. Only the driver changes the record and the tallies, and it stores them only
// together, so that a checkpoint always describes a whole number of units. On a full disk the
// driver waits in that step, with the job's clock stopped, until there is room or the run is
// stopped.
#ifndef PERMEA_SERVER_JOBS_RUN_H_
#define PERMEA_SERVER_JOBS_RUN_H_

#include <atomic>
#include <chrono>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "core/base/mutex.h"
#include "core/model/stop_flag.h"
#include "server/specs/job_state.h"
#include "server/store/store.h"
#include "server/workers/thread_pool.h"

namespace permea::server {

class Run {
 public:
  struct Setting {
    Store& store;
    ThreadPool& pool;
    int threads;
    double checkpoint_seconds;
    // The driver calls this a few times a second.
    std::function<void()> report;
  };
  // Returns ok once the job is complete, and kCancelled if it was stopped first. Any other status
  // fails the job, and all but kDeadlineExceeded also take it back to its last checkpoint.
  using Driver = absl::Status (*)(Run&);

  Run(JobRecord record, Setting setting);

  // Any thread may call the methods of this group.

  // Asks the run to stop. The reason is STATE_CANCELLED, STATE_INTERRUPTED or STATE_QUEUED, and the
  // first one given stands.
  void Stop(v1::Job::State reason);
  JobRecord Snapshot() const;
  // Returns nothing if the run holds no tally of this length; the store then has all that there is.
  std::optional<Tally> CopyTally(int length) const;
  void AddCpuSeconds(double seconds) { cpu_seconds_ += seconds; }

  // Only the driver may call the methods from here on.

  // Returns the job as it stopped, which is also how it is stored.
  JobRecord Drive(Driver driver);

  const Setting& setting() const { return setting_; }
  const StopFlag& stop() const { return stop_; }
  const JobRecord& record() const { return record_; }
  const std::vector<Tally>& tallies() const { return tallies_; }
  // Returns the time of all of the job's runs, less their pauses.
  double elapsed_seconds() const;
  bool out_of_time() const;

  void ChangeRecord(const std::function<void(JobRecord&)>& change);
  void SetPhase(v1::Job::Phase phase);
  // Takes up the tallies that the store has, or empty ones.
  void RestoreTallies(std::vector<Tally> tallies);
  // The next checkpoint includes what these two are given.
  void ChangeTallies(const std::function<void(std::vector<Tally>&)>& change);
  void SetSavedState(std::string state) { unsaved_state_ = std::move(state); }
  // Notes how long the work would still take if it had no limit of time.
  void ExpectEndIn(double seconds);

  // Reports progress if a report is due. Call it often.
  void ReportIfDue();
  bool checkpoint_due() const { return elapsed_seconds() >= next_checkpoint_; }
  absl::Status SaveCheckpoint() { return Save(Snapshot()); }

 private:
  double SecondsSinceStart() const;
  void CountDriverCpu();
  absl::Status Save(const JobRecord& record);
  absl::Status SaveOnceThereIsRoom(const JobRecord& record, const Checkpoint& checkpoint);
  absl::Status Finish(v1::Job::State state);

  const Setting setting_;
  const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::atomic<double> clock_offset_;  // the seconds of earlier runs, less the pauses of this one
  std::atomic<double> clock_stop_ = std::numeric_limits<double>::infinity();  // finite in a pause
  std::atomic<double> cpu_seconds_;
  StopFlag stop_ = false;
  std::atomic<v1::Job::State> stop_reason_ = v1::Job::STATE_UNSPECIFIED;

  // The driver writes the record and the tallies under their mutexes, and reads them without. Clang
  // has no annotation for that.
  mutable Mutex record_mutex_;
  JobRecord record_;
  std::optional<double> expected_end_
      ABSL_GUARDED_BY(record_mutex_);  // in elapsed seconds, like the two times below
  mutable Mutex tallies_mutex_;
  std::vector<Tally> tallies_;

  JobRecord stored_;
  std::optional<std::string> unsaved_state_;
  bool tallies_unsaved_ = false;
  double next_checkpoint_;
  double next_report_ = 0;
  double counted_driver_cpu_ = 0;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_JOBS_RUN_H_
