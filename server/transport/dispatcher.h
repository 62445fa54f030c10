// Admits calls as far as there is memory for their messages, and runs their work, so that gRPC's
// own threads never block.
//
// Its threads are not those of the jobs, so a query does not wait behind one. Any thread may call.
#ifndef PERMEA_SERVER_TRANSPORT_DISPATCHER_H_
#define PERMEA_SERVER_TRANSPORT_DISPATCHER_H_

#include <chrono>
#include <condition_variable>
#include <functional>

#include "absl/status/status.h"
#include "core/base/mutex.h"
#include "server/monitor/call_reporter.h"
#include "server/workers/thread_pool.h"

namespace permea::server {

// Each kind has threads of its own.
enum class WorkKind {
  kQuick,      // looks at the jobs in memory
  kStoring,    // waits for the disk, or for a job to stop
  kUploading,  // takes in a file, which may be large
  kComputing,  // loads histograms and reweights them
};

class Dispatcher {
 public:
  // A call holds a ticket for as long as it is in flight.
  class Ticket {
   public:
    // `bytes` are the most that the call's messages will hold.
    Ticket(Dispatcher& dispatcher, const char* method, size_t bytes);
    ~Ticket();
    Ticket(const Ticket&) = delete;
    Ticket& operator=(const Ticket&) = delete;

    // Unless this is ok, the call must end with it and do no work.
    const absl::Status& admission() const { return admission_; }
    void Run(WorkKind kind, std::function<void()> work) const;
    void ReportEnd(const absl::Status& status) const;

   private:
    Dispatcher& dispatcher_;
    const char* const method_;
    const size_t bytes_;
    const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
    const absl::Status admission_;
  };

  Dispatcher(int computing_threads, size_t message_bytes, CallReporter reporter);
  // Waits for the tickets that are left.
  ~Dispatcher();

  int calls_in_flight() const;

  void Close();
  // Waits until no admitted call is in flight, or until the timeout.
  void AwaitCalls(std::chrono::milliseconds timeout);

 private:
  struct WorkerPool {
    explicit WorkerPool(int threads) : pool(threads), queue(pool, threads) {}
    ThreadPool pool;
    ThreadPool::Queue queue;
  };

  absl::Status Admit(size_t bytes);
  void Release(size_t bytes);

  const CallReporter reporter_;
  mutable Mutex mutex_;
  std::condition_variable_any call_ended_;
  int calls_ ABSL_GUARDED_BY(mutex_) = 0;
  size_t free_bytes_ ABSL_GUARDED_BY(mutex_);
  bool closed_ ABSL_GUARDED_BY(mutex_) = false;
  WorkerPool pools_[4];  // by WorkKind
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_TRANSPORT_DISPATCHER_H_
