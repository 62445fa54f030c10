// The service behind the gateway, as one call reaches it.
#ifndef PERMEA_SERVER_WEB_UPSTREAM_H_
#define PERMEA_SERVER_WEB_UPSTREAM_H_

#include <functional>
#include <memory>
#include <string>

#include "absl/status/status.h"

namespace google::protobuf {
class Message;
}
namespace grpc {
class Channel;
}

namespace permea::web {

struct Upstream {
  // Connects, once it is used, to a gRPC target in this process.
  static Upstream Local(const std::string& target);

  // Calls a method that takes one request, and reads each of its responses into `response` before
  // it calls `on_response`. It ends with kCancelled once `abandoned`, which it asks every few
  // milliseconds, is true.
  absl::Status Call(const std::string& method, const google::protobuf::Message& request,
                    const std::function<bool()>& abandoned, google::protobuf::Message& response,
                    const std::function<absl::Status()>& on_response) const;

  std::shared_ptr<grpc::Channel> channel;
  std::string token;  // printable ASCII, or empty
};

}  // namespace permea::web

#endif  // PERMEA_SERVER_WEB_UPSTREAM_H_
