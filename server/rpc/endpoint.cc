#include "server/rpc/endpoint.h"

#include <mutex>

#include "absl/strings/str_cat.h"
#include "grpc/grpc.h"
#include "grpcpp/ext/proto_server_reflection_plugin.h"
#include "grpcpp/health_check_service_interface.h"
#include "grpcpp/security/server_credentials.h"
#include "grpcpp/server.h"
#include "grpcpp/server_builder.h"
#include "server/rpc/service.h"

namespace permea::server {
namespace {

constexpr int kLargestRequestBytes = 32 << 20;
// For clients to read their last responses. An idle client never answers gRPC's farewell, so that
// one is waited for this long.
constexpr std::chrono::milliseconds kLinger(50);

}  // namespace

struct Endpoint::Parts {
  Parts(JobQueue& jobs, const Options& options)
      : histograms(jobs, options.cache_bytes),
        dispatcher(options.threads),
        service(jobs, histograms, dispatcher) {}

  Histograms histograms;
  Dispatcher dispatcher;
  Service service;
  std::unique_ptr<grpc::Server> server;
  std::string tcp_address;
};

absl::StatusOr<std::unique_ptr<Endpoint>> Endpoint::Start(JobQueue& jobs, const Options& options) {
  static std::once_flag once;
  std::call_once(once, [] {
    // Never released: gRPC's last shutdown can wait ten seconds for a poller that a blocked write
    // has started.
    grpc_init();
    grpc::EnableDefaultHealthCheckService(true);
    grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  });
  auto parts = std::make_unique<Parts>(jobs, options);
  grpc::ServerBuilder builder;
  builder.RegisterService(&parts->service);
  builder.SetMaxReceiveMessageSize(kLargestRequestBytes);
  // Otherwise a second server would silently share the port.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.AddListeningPort(options.local_address, grpc::InsecureServerCredentials());
  int port = 0;
  if (options.tcp_address.has_value()) {
    builder.AddListeningPort(*options.tcp_address, grpc::InsecureServerCredentials(), &port);
  }
  parts->server = builder.BuildAndStart();
  if (parts->server == nullptr) {
    return absl::UnavailableError(
        "cannot listen; check that the data directory's file system can hold a Unix socket, and "
        "that the port is free");
  }
  if (const auto& address = options.tcp_address) {
    parts->tcp_address = absl::StrCat(address->substr(0, address->rfind(':') + 1), port);
  }
  parts->server->GetHealthCheckService()->SetServingStatus(v1::Permea::service_full_name(), true);
  return std::unique_ptr<Endpoint>(new Endpoint(std::move(parts)));
}

Endpoint::Endpoint(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}

Endpoint::~Endpoint() { parts_->server->Shutdown(std::chrono::system_clock::now() + kLinger); }

const std::string& Endpoint::tcp_address() const { return parts_->tcp_address; }

void Endpoint::RefuseNewCalls() {
  parts_->server->GetHealthCheckService()->Shutdown();
  parts_->dispatcher.Close();
}

void Endpoint::AwaitCalls(std::chrono::milliseconds timeout) {
  parts_->dispatcher.AwaitCalls(timeout);
}

}  // namespace permea::server
