#include "tests/server/network.h"

#include <netinet/in.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <sstream>

#include "grpcpp/client_context.h"
#include "grpcpp/generic/generic_stub.h"
#include "gtest/gtest.h"

namespace permea::server {
namespace {

constexpr int kPollMilliseconds = 5;

sockaddr_in LoopbackPort(int port) {
  return {.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
}

int Dial(const std::string& address) {
  sockaddr_in place = LoopbackPort(std::stoi(address.substr(address.rfind(':') + 1)));
  const int line = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  EXPECT_EQ(connect(line, reinterpret_cast<sockaddr*>(&place), sizeof place), 0);
  return line;
}

// Empty once the other side has hung up.
std::string Receive(int line) {
  std::string bytes(1 << 16, '\0');
  bytes.resize(std::max<ssize_t>(0, recv(line, bytes.data(), bytes.size(), 0)));
  return bytes;
}

void Send(int line, const std::string& bytes) {
  send(line, bytes.data(), bytes.size(), MSG_NOSIGNAL);
}

}  // namespace

absl::StatusOr<std::string> ExchangeBytes(const std::shared_ptr<grpc::Channel>& channel,
                                          const std::string& path,
                                          const std::optional<std::string>& request,
                                          const std::string& authorization) {
  grpc::ClientContext context;
  context.set_deadline(std::chrono::system_clock::now() + std::chrono::minutes(1));
  if (!authorization.empty()) context.AddMetadata("authorization", authorization);
  grpc::CompletionQueue queue;
  // There is one operation at a time, so tags carry nothing.
  const auto await = [&] {
    void* tag = nullptr;
    bool ok = false;
    return queue.Next(&tag, &ok) && ok;
  };
  const auto stream = grpc::GenericStub(channel).PrepareCall(&context, path, &queue);
  stream->StartCall(&context);
  if (await() && request.has_value()) {
    const grpc::Slice slice(*request);
    stream->WriteLast(grpc::ByteBuffer(&slice, 1), {}, &context);
    await();
  }
  grpc::ByteBuffer response;
  const auto read = [&] {
    stream->Read(&response, &context);
    return await();
  };
  grpc::Slice bytes;
  if (read()) {
    EXPECT_TRUE(response.DumpToSingleSlice(&bytes).ok());
    while (read()) continue;
  }
  grpc::Status status;
  stream->Finish(&status, &context);
  await();
  queue.Shutdown();
  await();
  if (status.ok()) return std::string(bytes.begin(), bytes.end());
  return absl::Status(static_cast<absl::StatusCode>(status.error_code()), status.error_message());
}

std::map<std::string, double> Scrape(const Server& server) {
  const int line = Dial(server.metrics_address());
  Send(line, "GET /metrics HTTP/1.0\r\n\r\n");
  std::string page;
  for (std::string part; !(part = Receive(line)).empty();) page += part;
  close(line);
  std::istringstream body(page.substr(page.find("\r\n\r\n") + 4));
  std::map<std::string, double> metrics;
  for (std::string sample; std::getline(body, sample);) {
    const size_t space = sample.rfind(' ');
    if (sample[0] != '#') metrics[sample.substr(0, space)] = std::stod(sample.substr(space));
  }
  return metrics;
}

bool MetricComesTo(const Server& server, const std::string& name, double value) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  while (Scrape(server).at(name) != value) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  return true;
}

Relay::Relay(const std::string& server_address) {
  const int listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  sockaddr_in place = LoopbackPort(0);
  socklen_t size = sizeof place;
  EXPECT_EQ(bind(listener, reinterpret_cast<sockaddr*>(&place), size), 0);
  listen(listener, 4);
  getsockname(listener, reinterpret_cast<sockaddr*>(&place), &size);
  address_ = "127.0.0.1:" + std::to_string(ntohs(place.sin_port));
  thread_ = std::thread([this, listener, server_address] {
    for (pollfd caller = {listener, POLLIN}; !closing_;) {
      if (poll(&caller, 1, kPollMilliseconds) != 1) continue;
      const int client = accept4(listener, nullptr, nullptr, SOCK_CLOEXEC);
      const int server = Dial(server_address);
      Carry(client, server);
      close(client);
      close(server);
    }
    close(listener);
  });
}

Relay::~Relay() {
  closing_ = true;
  thread_.join();
}

void Relay::Carry(int client, int server) {
  std::array<pollfd, 2> ends = {{{client, POLLIN}, {server, POLLIN}}};
  while (!closing_ && state_ != State::kCutting) {
    poll(ends.data(), state_ == State::kDead ? 0 : 2, kPollMilliseconds);
    for (pollfd& end : ends) {
      if (std::exchange(end.revents, 0) == 0) continue;
      const std::string bytes = Receive(end.fd);
      if (bytes.empty()) return;
      if (end.fd == client) Send(server, bytes);
      if (end.fd == server && state_ == State::kWorking) Send(client, bytes);
    }
  }
  state_ = State::kWorking;
}

}  // namespace permea::server
