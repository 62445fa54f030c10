#include "server/workers/thread_pool.h"

namespace permea::server {

ThreadPool::Queue::Queue(ThreadPool& pool, int thread_limit)
    : pool_(pool), thread_limit_(thread_limit) {
  const MutexLock lock(pool_.mutex_);
  pool_.ChargeQueues();
  for (Queue* queue : pool_.queues_) queue->served_seconds_ = 0;
  pool_.queues_.push_front(this);
}

ThreadPool::Queue::~Queue() {
  MutexLock lock(pool_.mutex_);
  std::erase(pool_.queues_, this);
  while (running_ > 0) pool_.task_done_.wait(pool_.mutex_);
}

void ThreadPool::Queue::Submit(std::function<void()> task) {
  // The task may be the last thing that the pool's owner waits for, so the lock is held throughout.
  const MutexLock lock(pool_.mutex_);
  waiting_.push_back(std::move(task));
  pool_.task_ready_.notify_one();
}

ThreadPool::ThreadPool(int threads) {
  for (int i = 0; i < threads; ++i) threads_.emplace_back([this] { Work(); });
}

ThreadPool::~ThreadPool() {
  {
    const MutexLock lock(mutex_);
    closing_ = true;
  }
  task_ready_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void ThreadPool::Work() {
  MutexLock lock(mutex_);
  while (!closing_) {
    ChargeQueues();
    Queue* queue = LeastServedQueue();
    if (queue == nullptr) {
      task_ready_.wait(mutex_);
      continue;
    }
    std::function<void()> task = std::move(queue->waiting_.front());
    queue->waiting_.pop_front();
    ++queue->running_;
    // This thread may have left behind a queue that was at its limit.
    if (LeastServedQueue() != nullptr) task_ready_.notify_one();
    lock.Unlock();
    task();
    task = nullptr;
    lock.Lock();
    ChargeQueues();
    if (--queue->running_ == 0) task_done_.notify_all();
  }
}

void ThreadPool::ChargeQueues() {
  const auto now = std::chrono::steady_clock::now();
  const double seconds = std::chrono::duration<double>(now - charged_until_).count();
  for (Queue* queue : queues_) queue->served_seconds_ += queue->running_ * seconds;
  charged_until_ = now;
}

ThreadPool::Queue* ThreadPool::LeastServedQueue() const {
  Queue* least_served = nullptr;
  for (Queue* queue : queues_) {
    if (queue->waiting_.empty() || queue->running_ >= queue->thread_limit_) continue;
    if (least_served == nullptr || queue->served_seconds_ < least_served->served_seconds_)
      least_served = queue;
  }
  return least_served;
}

}  // namespace permea::server
