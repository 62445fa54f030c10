#include "server/endpoint.h"

#include <algorithm>
#include <mutex>

#include "compat/ping_timeout.h"
#include "grpc/grpc.h"
#include "grpcpp/ext/proto_server_reflection_plugin.h"
#include "grpcpp/health_check_service_interface.h"
#include "grpcpp/resource_quota.h"
#include "grpcpp/security/server_credentials.h"
#include "grpcpp/server.h"
#include "grpcpp/server_builder.h"
#include "server/access/gate.h"
#include "server/rpc/service.h"
#include "server/transport/tcp_address.h"

namespace permea::server {
namespace {

constexpr int kLargestRequestBytes = 32 << 20;
constexpr int kMostCallsOnAConnection = 1024;
// Reflection is the one service whose calls hold a thread.
constexpr int kMostReflectionThreads = 16;
constexpr int kHandshakeMilliseconds = 20'000;
// This is half of what clients are promised, since timers drift.
constexpr int kLeastMillisecondsBetweenPings = 5'000;
// The time that clients get to read their last responses. An idle client never answers gRPC's
// farewell, so it is waited for this long.
constexpr std::chrono::milliseconds kLinger(50);

Histograms::Limits HistogramLimits(double memory_bytes) {
  return {.cache_bytes = std::min(memory_bytes / 8, 512.0 * (1 << 20)),
          .shared_bytes = memory_bytes / 4,
          .largest_load_bytes = memory_bytes};
}

// Returns the memory for messages. Calls reserve it for a worst case that is rarely near, so a
// small server is given more than its share.
size_t MessageBytes(double memory_bytes) { return std::clamp(memory_bytes / 16, 0x1p28, 0x1p40); }

void SetLimits(const Endpoint::Options& options, grpc::ServerBuilder& builder) {
  builder.SetMaxReceiveMessageSize(kLargestRequestBytes);
  builder.AddChannelArgument(GRPC_ARG_MAX_CONCURRENT_STREAMS, kMostCallsOnAConnection);
  builder.AddChannelArgument(GRPC_ARG_SERVER_HANDSHAKE_TIMEOUT_MS, kHandshakeMilliseconds);
  // gRPC judges the size of a request only when all of it has come. This bounds what it holds.
  grpc::ResourceQuota quota;
  quota.Resize(MessageBytes(options.memory_bytes)).SetMaxThreads(kMostReflectionThreads);
  builder.SetResourceQuota(quota);
}

void SetKeepalive(std::chrono::milliseconds interval, grpc::ServerBuilder& builder) {
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, static_cast<int>(interval.count()));
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, static_cast<int>(interval.count()));
  builder.AddChannelArgument(compat::kPingTimeoutMilliseconds, static_cast<int>(interval.count()));
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS,
                             kLeastMillisecondsBetweenPings);
}

// The builder fills in `port` when it starts.
void AdmitGuests(const Endpoint::Guests& guests, const CallReporter& reporter,
                 grpc::ServerBuilder& builder, int* port) {
  const RefusalObserver report = std::bind_front(&CallReporter::ReportRefusal, reporter);
  builder.AddListeningPort(guests.tcp_address, GatedCredentials(guests.policy, report), port);
  builder.AddListeningPort(guests.socket_address,
                           GatedCredentials({.tokens = guests.policy.tokens}, report));
}

}  // namespace

struct Endpoint::Parts {
  Parts(JobManager& jobs, const Options& options)
      : histograms(jobs.catalog(), HistogramLimits(options.memory_bytes)),
        dispatcher(options.threads, MessageBytes(options.memory_bytes), options.reporter),
        service(jobs, histograms, dispatcher) {}

  Histograms histograms;
  Dispatcher dispatcher;
  Service service;
  std::unique_ptr<grpc::Server> server;
  std::string tcp_address;
};

absl::StatusOr<std::unique_ptr<Endpoint>> Endpoint::Start(JobManager& jobs,
                                                          const Options& options) {
  static std::once_flag once;
  std::call_once(once, [] {
    // This reference is never released, since gRPC's last shutdown can wait ten seconds for a
    // poller that a blocked write has started.
    grpc_init();
    grpc::EnableDefaultHealthCheckService(true);
    grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  });
  auto parts = std::make_unique<Parts>(jobs, options);
  grpc::ServerBuilder builder;
  builder.RegisterService(&parts->service);
  SetLimits(options, builder);
  SetKeepalive(options.keepalive, builder);
  // Otherwise a second server would silently share the port.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.AddListeningPort(options.local_address, grpc::InsecureServerCredentials());
  int port = 0;
  if (options.guests) AdmitGuests(*options.guests, options.reporter, builder, &port);
  parts->server = builder.BuildAndStart();
  if (parts->server == nullptr) {
    return absl::UnavailableError("cannot listen; check that the port is free");
  }
  if (options.guests) parts->tcp_address = WithPort(options.guests->tcp_address, port);
  parts->server->GetHealthCheckService()->SetServingStatus(v1::Permea::service_full_name(), true);
  return std::unique_ptr<Endpoint>(new Endpoint(std::move(parts)));
}

Endpoint::Endpoint(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}

Endpoint::~Endpoint() { parts_->server->Shutdown(std::chrono::system_clock::now() + kLinger); }

const std::string& Endpoint::tcp_address() const { return parts_->tcp_address; }

int Endpoint::calls_in_flight() const { return parts_->dispatcher.calls_in_flight(); }

double Endpoint::histogram_bytes() const { return parts_->histograms.held_bytes(); }

void Endpoint::RefuseNewCalls() {
  parts_->server->GetHealthCheckService()->Shutdown();
  parts_->dispatcher.Close();
}

void Endpoint::AwaitCalls(std::chrono::milliseconds timeout) {
  parts_->dispatcher.AwaitCalls(timeout);
}

}  // namespace permea::server
