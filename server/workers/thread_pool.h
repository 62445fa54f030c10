// Threads that run short tasks from several lanes.
//
// A free thread serves the lane that has held threads for the least time since the last lane was
// opened. Lanes therefore share the pool evenly, whatever the size of their tasks, and a new lane
// waits only for a task that is already running. Within a lane, tasks start in order.
//
// Any thread may call a ThreadPool or a Lane. Tasks must not throw.
#ifndef PERMEA_SERVER_WORKERS_THREAD_POOL_H_
#define PERMEA_SERVER_WORKERS_THREAD_POOL_H_

#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace permea::server {

class ThreadPool {
 public:
  class Lane {
   public:
    // At most `thread_limit` of its tasks run at once.
    Lane(ThreadPool& pool, int thread_limit);
    // Drops the tasks that have not started, and waits for the others.
    ~Lane();

    void Submit(std::function<void()> task);

   private:
    friend class ThreadPool;

    ThreadPool& pool_;
    const int thread_limit_;
    // Guarded by the pool's mutex.
    std::deque<std::function<void()>> waiting_;
    int running_ = 0;
    double served_seconds_ = 0;
  };

  explicit ThreadPool(int threads);
  // Requires that no lane is left.
  ~ThreadPool();

  int threads() const { return static_cast<int>(threads_.size()); }

 private:
  void Work();
  void ChargeLanes();
  Lane* NeediestLane() const;

  std::mutex mutex_;
  std::condition_variable task_ready_;
  std::condition_variable task_done_;
  std::deque<Lane*> lanes_;  // newest first
  std::chrono::steady_clock::time_point charged_until_;
  bool closing_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_WORKERS_THREAD_POOL_H_
