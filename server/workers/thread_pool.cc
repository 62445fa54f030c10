#include "server/workers/thread_pool.h"

namespace permea::server {

ThreadPool::Lane::Lane(ThreadPool& pool, int thread_limit)
    : pool_(pool), thread_limit_(thread_limit) {
  const std::lock_guard lock(pool_.mutex_);
  pool_.ChargeLanes();
  for (Lane* lane : pool_.lanes_) lane->served_seconds_ = 0;
  pool_.lanes_.push_front(this);
}

ThreadPool::Lane::~Lane() {
  std::unique_lock lock(pool_.mutex_);
  std::erase(pool_.lanes_, this);
  pool_.task_done_.wait(lock, [this] { return running_ == 0; });
}

void ThreadPool::Lane::Submit(std::function<void()> task) {
  // The task may be the last thing that the pool's owner waits for, so the lock is held throughout.
  const std::lock_guard lock(pool_.mutex_);
  waiting_.push_back(std::move(task));
  pool_.task_ready_.notify_one();
}

ThreadPool::ThreadPool(int threads) {
  for (int i = 0; i < threads; ++i) threads_.emplace_back([this] { Work(); });
}

ThreadPool::~ThreadPool() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  task_ready_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void ThreadPool::Work() {
  std::unique_lock lock(mutex_);
  while (!closing_) {
    ChargeLanes();
    Lane* lane = NeediestLane();
    if (lane == nullptr) {
      task_ready_.wait(lock);
      continue;
    }
    std::function<void()> task = std::move(lane->waiting_.front());
    lane->waiting_.pop_front();
    ++lane->running_;
    // This thread may have left behind a lane that was at its limit.
    if (NeediestLane() != nullptr) task_ready_.notify_one();
    lock.unlock();
    task();
    task = nullptr;
    lock.lock();
    ChargeLanes();
    if (--lane->running_ == 0) task_done_.notify_all();
  }
}

void ThreadPool::ChargeLanes() {
  const auto now = std::chrono::steady_clock::now();
  const double seconds = std::chrono::duration<double>(now - charged_until_).count();
  for (Lane* lane : lanes_) lane->served_seconds_ += lane->running_ * seconds;
  charged_until_ = now;
}

ThreadPool::Lane* ThreadPool::NeediestLane() const {
  Lane* neediest = nullptr;
  for (Lane* lane : lanes_) {
    if (lane->waiting_.empty() || lane->running_ >= lane->thread_limit_) continue;
    if (neediest == nullptr || lane->served_seconds_ < neediest->served_seconds_) neediest = lane;
  }
  return neediest;
}

}  // namespace permea::server
