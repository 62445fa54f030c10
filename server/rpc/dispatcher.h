// Runs the work of calls, so that gRPC's own threads never block, and counts the calls in flight.
//
// Its threads are not those of the jobs, so a query does not wait behind one. Any thread may call.
#ifndef PERMEA_SERVER_RPC_DISPATCHER_H_
#define PERMEA_SERVER_RPC_DISPATCHER_H_

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>

#include "server/jobs/thread_pool.h"

namespace permea::server {

// Each kind has threads of its own.
enum class WorkKind {
  kQuick,      // looks at the jobs in memory
  kStoring,    // waits for the disk, or for a job to stop
  kComputing,  // loads histograms and reweights them
};

class Dispatcher {
 public:
  // Held by a call for as long as it is in flight.
  class Ticket {
   public:
    explicit Ticket(Dispatcher& dispatcher);
    ~Ticket();
    Ticket(const Ticket&) = delete;
    Ticket& operator=(const Ticket&) = delete;

    // False for a call that arrived after Close(), which must do no work.
    bool admitted() const { return admitted_; }
    void Run(WorkKind kind, std::function<void()> work) const;

   private:
    Dispatcher& dispatcher_;
    bool admitted_;
  };

  explicit Dispatcher(int computing_threads);
  // Waits for the tickets that are left.
  ~Dispatcher();

  void Close();
  // Until no admitted call is in flight.
  void AwaitCalls(std::chrono::milliseconds timeout);

 private:
  struct Crew {
    explicit Crew(int threads) : pool(threads), lane(pool, threads) {}
    ThreadPool pool;
    ThreadPool::Lane lane;
  };

  std::mutex mutex_;
  std::condition_variable call_ended_;
  int calls_ = 0;
  bool closed_ = false;
  Crew quick_;
  Crew storing_;
  Crew computing_;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_RPC_DISPATCHER_H_
