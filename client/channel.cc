#include "client/channel.h"

#include <cerrno>
#include <fstream>
#include <sstream>
#include <system_error>

#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "compat/ping_timeout.h"
#include "core/base/status_macros.h"
#include "grpc/grpc.h"
#include "grpcpp/create_channel.h"

namespace permea::client {
namespace {

// Returns the file's text, or an empty one without a path. `kind` ends the line that opens the PEM
// block.
absl::StatusOr<std::string> ReadPem(const std::string& path, absl::string_view kind) {
  if (path.empty()) return "";
  const std::string name = absl::StrCat("\"", absl::Utf8SafeCEscape(path), "\"");
  const std::ifstream file(path);
  if (!file) {
    return absl::InvalidArgumentError(
        absl::StrCat("cannot read ", name, ": ", std::generic_category().message(errno)));
  }
  std::ostringstream text;
  text << file.rdbuf();
  if (absl::StrContains(text.str(), absl::StrCat(kind, "-----")) &&
      !absl::StrContains(text.str(), "ENCRYPTED")) {
    return text.str();
  }
  return absl::InvalidArgumentError(
      absl::StrCat(name, " holds no ", kind, " to use; give a PEM file without a passphrase"));
}

absl::StatusOr<std::shared_ptr<grpc::ChannelCredentials>> CredentialsFor(
    const std::optional<TlsOptions>& tls) {
  if (!tls) return grpc::InsecureChannelCredentials();
  if (tls->client_cert_file.empty() != tls->client_key_file.empty()) {
    return absl::InvalidArgumentError("a client certificate and its key go together; give both");
  }
  grpc::SslCredentialsOptions pem;
  PERMEA_ASSIGN_OR_RETURN(pem.pem_root_certs, ReadPem(tls->ca_cert_file, "CERTIFICATE"));
  PERMEA_ASSIGN_OR_RETURN(pem.pem_cert_chain, ReadPem(tls->client_cert_file, "CERTIFICATE"));
  PERMEA_ASSIGN_OR_RETURN(pem.pem_private_key, ReadPem(tls->client_key_file, "PRIVATE KEY"));
  return grpc::SslCredentials(pem);
}

grpc::ChannelArguments ArgumentsFor(const ClientOptions& options) {
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  // A new client must not inherit the back-off of an earlier one to the same address.
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1000);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, static_cast<int>(options.keepalive.count()));
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, static_cast<int>(options.keepalive.count()));
  arguments.SetInt(compat::kPingTimeoutMilliseconds, static_cast<int>(options.keepalive.count()));
  // A watcher sends nothing after its request, for days.
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  if (options.tls && !options.tls->server_name.empty()) {
    arguments.SetSslTargetNameOverride(options.tls->server_name);
  }
  return arguments;
}

}  // namespace

absl::StatusOr<std::shared_ptr<Channel>> Channel::Open(const std::string& address,
                                                       const ClientOptions& options) {
  // This reference is never given back. gRPC shuts down with its last user, and after a write that
  // once had to wait, that blocks for up to ten seconds on a poller of its own.
  static std::once_flag keep_grpc_alive;
  std::call_once(keep_grpc_alive, grpc_init);
  PERMEA_ASSIGN_OR_RETURN(const auto credentials, CredentialsFor(options.tls));
  return std::make_shared<Channel>(
      address, grpc::CreateCustomChannel(address, credentials, ArgumentsFor(options)));
}

Channel::Channel(const std::string& address, std::shared_ptr<grpc::Channel> channel)
    : address_(absl::Utf8SafeCEscape(address)), channel_(std::move(channel)) {}

Channel::~Channel() {
  for (const std::unique_ptr<grpc::CompletionQueue>& queue : idle_queues_) {
    queue->Shutdown();
    void* tag = nullptr;
    for (bool ok = false; queue->Next(&tag, &ok);) continue;
  }
}

std::unique_ptr<grpc::CompletionQueue> Channel::BorrowQueue() {
  const MutexLock lock(mutex_);
  if (idle_queues_.empty()) return std::make_unique<grpc::CompletionQueue>();
  std::unique_ptr<grpc::CompletionQueue> queue = std::move(idle_queues_.back());
  idle_queues_.pop_back();
  return queue;
}

void Channel::ReturnQueue(std::unique_ptr<grpc::CompletionQueue> queue) {
  const MutexLock lock(mutex_);
  idle_queues_.push_back(std::move(queue));
}

}  // namespace permea::client
