// What tests do to a server below the level of its API. All of it stays on loopback.
#ifndef PERMEA_TESTS_SERVER_NETWORK_H_
#define PERMEA_TESTS_SERVER_NETWORK_H_

#include <atomic>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <thread>

#include "absl/status/statusor.h"
#include "grpcpp/channel.h"
#include "server/server.h"

namespace permea::server {

// Any call of any service, as bytes. Returns the first response. Without a request, the call is
// opened and nothing is sent.
absl::StatusOr<std::string> ExchangeBytes(const std::shared_ptr<grpc::Channel>& channel,
                                          const std::string& path,
                                          const std::optional<std::string>& request,
                                          const std::string& authorization = "");

// The server's metrics over HTTP, by name with labels.
std::map<std::string, double> Scrape(const Server& server);

// Polls for up to a minute, and says whether the metric came to the value.
bool MetricComesTo(const Server& server, const std::string& name, double value);

// Stands between a client and a server, as a network that can fail. One connection at a time.
class Relay {
 public:
  enum class State {
    kWorking,
    kLosingReplies,
    kDead,     // passes nothing on, not even a hang-up
    kCutting,  // closes the connection, and then works again
  };

  explicit Relay(const std::string& server_address);
  ~Relay();

  const std::string& address() const { return address_; }
  void Set(State state) { state_ = state; }

 private:
  void Carry(int client, int server);

  std::string address_;
  std::atomic<State> state_ = State::kWorking;
  std::atomic<bool> closing_ = false;
  std::thread thread_;
};

}  // namespace permea::server

#endif  // PERMEA_TESTS_SERVER_NETWORK_H_
