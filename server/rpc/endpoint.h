// The gRPC server: the Permea service, health and reflection, on a local socket and perhaps on TCP.
#ifndef PERMEA_SERVER_RPC_ENDPOINT_H_
#define PERMEA_SERVER_RPC_ENDPOINT_H_

#include <chrono>
#include <memory>
#include <optional>
#include <string>

#include "absl/status/statusor.h"

namespace permea::server {

class JobQueue;

class Endpoint {
 public:
  struct Options {
    // "unix:PATH". A socket that is there is replaced, and is removed at the end.
    std::string local_address;
    std::optional<std::string> tcp_address;
    int threads;
    double cache_bytes;
  };

  static absl::StatusOr<std::unique_ptr<Endpoint>> Start(JobQueue& jobs, const Options& options);
  // Cancels the calls in flight, and waits for their work.
  ~Endpoint();

  // As bound.
  const std::string& tcp_address() const;

  void RefuseNewCalls();
  void AwaitCalls(std::chrono::milliseconds timeout);

 private:
  struct Parts;
  explicit Endpoint(std::unique_ptr<Parts> parts);
  std::unique_ptr<Parts> parts_;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_RPC_ENDPOINT_H_
