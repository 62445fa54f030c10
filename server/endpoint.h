// The gRPC server: the Permea service, health and reflection, on a local socket and perhaps on TCP.
#ifndef PERMEA_SERVER_ENDPOINT_H_
#define PERMEA_SERVER_ENDPOINT_H_

#include <chrono>
#include <memory>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "server/access/policy.h"
#include "server/monitor/call_reporter.h"

namespace permea::server {

class JobManager;

class Endpoint {
 public:
  // Where others than the owner call.
  struct Guests {
    std::string tcp_address;
    std::string socket_address;  // under the policy's tokens, without its TLS
    AccessPolicy policy;
  };

  struct Options {
    // The address has the form "unix:PATH". A socket that is there is replaced, and is removed at
    // the end.
    std::string local_address;
    std::optional<Guests> guests;
    int threads;
    // The memory of the whole server. Calls take shares of it.
    double memory_bytes;
    std::chrono::milliseconds keepalive;
    CallReporter reporter;
  };

  static absl::StatusOr<std::unique_ptr<Endpoint>> Start(JobManager& jobs, const Options& options);
  // Cancels the calls in flight, and waits for their work.
  ~Endpoint();

  // Returns HOST:PORT as it was bound.
  const std::string& tcp_address() const;
  int calls_in_flight() const;
  double histogram_bytes() const;

  void RefuseNewCalls();
  void AwaitCalls(std::chrono::milliseconds timeout);

 private:
  struct Parts;
  explicit Endpoint(std::unique_ptr<Parts> parts);
  std::unique_ptr<Parts> parts_;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_ENDPOINT_H_
