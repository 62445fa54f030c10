// Threads that run short tasks from several queues.
//
// A free thread serves the queue that has held threads for the least time since the last queue was
// opened. Queues therefore share the pool evenly, whatever the size of their tasks, and a new queue
// waits only for a task that is already running. Within a queue, tasks start in order.
//
// Any thread may call a ThreadPool or a Queue. Tasks must not throw.
#ifndef PERMEA_SERVER_WORKERS_THREAD_POOL_H_
#define PERMEA_SERVER_WORKERS_THREAD_POOL_H_

#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <thread>
#include <vector>

#include "core/base/mutex.h"

namespace permea::server {

class ThreadPool {
 public:
  class Queue {
   public:
    // At most `thread_limit` of its tasks run at once.
    Queue(ThreadPool& pool, int thread_limit);
    // Drops the tasks that have not started, and waits for the others.
    ~Queue();

    void Submit(std::function<void()> task);

   private:
    friend class ThreadPool;

    ThreadPool& pool_;
    const int thread_limit_;
    // The pool's mutex guards these. Clang cannot follow that through the pool's pointers.
    std::deque<std::function<void()>> waiting_;
    int running_ = 0;
    double served_seconds_ = 0;
  };

  explicit ThreadPool(int threads);
  // Requires that no queue is left.
  ~ThreadPool();

  int threads() const { return static_cast<int>(threads_.size()); }

 private:
  void Work();
  void ChargeQueues() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  Queue* LeastServedQueue() const ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  Mutex mutex_;
  std::condition_variable_any task_ready_;
  std::condition_variable_any task_done_;
  std::deque<Queue*> queues_ ABSL_GUARDED_BY(mutex_);  // newest first
  std::chrono::steady_clock::time_point charged_until_ ABSL_GUARDED_BY(mutex_);
  bool closing_ ABSL_GUARDED_BY(mutex_) = false;
  std::vector<std::thread> threads_;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_WORKERS_THREAD_POOL_H_
