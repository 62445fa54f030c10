// The server's figures for Prometheus, over HTTP. docs/operations.md lists them.
// Any thread may call.
#ifndef PERMEA_SERVER_MONITOR_METRICS_H_
#define PERMEA_SERVER_MONITOR_METRICS_H_

#include <functional>
#include <map>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/monitor/job_journal.h"

namespace permea::server {

// What is looked up when Prometheus asks.
struct Readings {
  std::map<v1::Job::State, int> jobs;
  int paused_jobs = 0;
  WorkDone work_done;
  int calls_in_flight = 0;
  double query_memory_bytes = 0;
};

class Metrics {
 public:
  Metrics(const std::string& version, const std::string& data_directory);
  ~Metrics();

  // `method` is a name such as "Query", from a bounded set.
  void CountCall(const std::string& method, absl::StatusCode code);
  void TimeCall(const std::string& method, double seconds);

  // Serves /metrics on HOST:PORT, and returns the port. `read` is called on a thread of its own.
  absl::StatusOr<int> Expose(const std::string& address, std::function<Readings()> read);
  // Returns when `read` will not be called again, which can take two seconds.
  void StopExposing();

 private:
  struct PresentState;
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_MONITOR_METRICS_H_
