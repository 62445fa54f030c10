// Tasks of one run, which the pool finishes in any order and the driver takes up in theirs.
//
// A task is stopped only by the destructor, so one that has been awaited is complete. Declare the
// object after everything that its tasks use. Only the driver may call.
#ifndef PERMEA_SERVER_JOBS_ORDERED_TASKS_H_
#define PERMEA_SERVER_JOBS_ORDERED_TASKS_H_

#include <deque>
#include <functional>
#include <future>

#include "core/model/stop_flag.h"
#include "server/jobs/run.h"
#include "server/workers/thread_pool.h"

namespace permea::server {

// Returns how many tasks keep this many threads busy while finished ones wait for an older, slower
// one.
inline int TaskWindow(int threads) { return threads + 2 + threads / 4; }

class OrderedTasks {
 public:
  explicit OrderedTasks(Run& run);
  // Abandons the tasks that have not been awaited.
  ~OrderedTasks();

  void Submit(std::function<void(const StopFlag&)> task);
  // Returns the number of tasks that have been submitted and not yet awaited.
  int pending() const { return static_cast<int>(pending_.size()); }

  // Requires pending() > 0. Returns false, soon, if the run is stopped or out of time. Throws what
  // the task threw.
  bool AwaitOldest();

 private:
  Run& run_;
  StopFlag abandoned_ = false;
  std::deque<std::future<void>> pending_;
  ThreadPool::Queue queue_;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_JOBS_ORDERED_TASKS_H_
