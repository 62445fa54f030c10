// The gRPC channel to one server, which all copies of a Client share. Any thread may call.
#ifndef PERMEA_CLIENT_CHANNEL_H_
#define PERMEA_CLIENT_CHANNEL_H_

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/client.h"
#include "core/base/mutex.h"
#include "grpcpp/channel.h"
#include "grpcpp/completion_queue.h"

namespace permea::client {

class Channel {
 public:
  // Reads the files of TLS, and does not connect yet.
  static absl::StatusOr<std::shared_ptr<Channel>> Open(const std::string& address,
                                                       const ClientOptions& options);
  Channel(const std::string& address, std::shared_ptr<grpc::Channel> channel);
  ~Channel();

  // Returns the address, escaped for messages.
  const std::string& address() const { return address_; }
  const std::shared_ptr<grpc::Channel>& grpc() const { return channel_; }

  // A new queue costs more than a small query, so streams borrow one. It comes back empty.
  std::unique_ptr<grpc::CompletionQueue> BorrowQueue();
  void ReturnQueue(std::unique_ptr<grpc::CompletionQueue> queue);

 private:
  const std::string address_;
  const std::shared_ptr<grpc::Channel> channel_;
  Mutex mutex_;
  std::vector<std::unique_ptr<grpc::CompletionQueue>> idle_queues_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace permea::client

#endif  // PERMEA_CLIENT_CHANNEL_H_
