// Follows the jobs of a server: logs each turn in a job's life, and adds up the work done.
// Any thread may call.
#ifndef PERMEA_SERVER_MONITOR_JOB_JOURNAL_H_
#define PERMEA_SERVER_MONITOR_JOB_JOURNAL_H_

#include <cstdint>
#include <map>
#include <string>

#include "core/base/mutex.h"
#include "permea/v1/job.pb.h"
#include "server/monitor/log.h"

namespace permea::server {

struct WorkDone {
  uint64_t tours = 0;
  uint64_t steps = 0;
  double cpu_seconds = 0;
};

// Returns the state as a word, such as "queued" or "running".
std::string StateWord(v1::Job::State state);

class JobJournal {
 public:
  explicit JobJournal(Log log) : log_(std::move(log)) {}

  // Takes each state of a job in order, from when it is queued. A state may come more than once.
  void Note(const v1::Job& job);

  // Returns the work of this process. What a job brings along from its checkpoint or from a file
  // does not count.
  WorkDone work_done() const;

 private:
  struct LastSeen {
    v1::Job::State state;
    v1::Job::Phase phase;
    WorkDone work;
  };

  void LogChange(const LastSeen& before, const v1::Job& job) const;

  const Log log_;
  mutable Mutex mutex_;
  std::map<std::string, LastSeen> active_ ABSL_GUARDED_BY(mutex_);
  WorkDone work_done_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_MONITOR_JOB_JOURNAL_H_
