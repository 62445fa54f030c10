#ifndef PERMEA_SERVER_TRANSPORT_CHUNKS_H_
#define PERMEA_SERVER_TRANSPORT_CHUNKS_H_

#include <memory>

#include "absl/status/statusor.h"
#include "core/model/stop_flag.h"

namespace permea::server {

// The responses of a streaming call. The next is asked for only when the last has been sent, so a
// client that stalls holds no thread, and little memory. One thread calls at a time.
template <typename Response>
class Chunks {
 public:
  virtual ~Chunks() = default;
  virtual bool done() const = 0;
  // Requires !done(). `stop` is raised when the call is cancelled.
  virtual absl::StatusOr<Response> Next(const StopFlag& stop) = 0;
};

// What the handler of a streaming call returns, once it has checked the whole request.
template <typename Response>
using ChunksOr = absl::StatusOr<std::unique_ptr<Chunks<Response>>>;

// Takes the requests of a call that uploads. The next is read only when the last has been taken.
// One thread calls at a time.
template <typename Request, typename Response>
class Upload {
 public:
  virtual ~Upload() = default;
  virtual absl::Status Take(const Request& request) = 0;
  // It is called after the last request, or when the client has vanished.
  virtual absl::StatusOr<Response> Finish(const StopFlag& stop) = 0;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_TRANSPORT_CHUNKS_H_
