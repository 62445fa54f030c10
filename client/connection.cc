#include "client/connection.h"

#include <algorithm>
#include <thread>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "google/protobuf/wrappers.pb.h"
#include "grpcpp/generic/generic_stub.h"

namespace permea {
namespace {

constexpr std::chrono::milliseconds kStopPollInterval(50);
constexpr std::chrono::milliseconds kFirstRetryDelay(150);
constexpr std::chrono::milliseconds kReconnectWait(250);
constexpr std::chrono::milliseconds kTimeForARetry(350);
constexpr size_t kLargestRequestBytes = 32 << 20;

absl::Status Stopped() { return absl::CancelledError("interrupted"); }

// gRPC gives the cause only as text.
const char* AdviceOn(absl::string_view failure, bool tls) {
  const auto says = [&](absl::string_view words) { return absl::StrContains(failure, words); };
  const bool accepted = says("Socket closed") || says("reset by peer") || says("Broken pipe");
  if (!tls) {
    return accepted ? "it hung up; if it uses TLS, give --tls or --ca-cert" : nullptr;
  }
  if (says("Peer name")) {
    return "its certificate is for another name; use that one, or give it as --tls-name";
  }
  if (says("certificate verify failed")) {
    return "its certificate is not trusted, or has expired; name its authority with --ca-cert";
  }
  if (says("empty address list")) {
    return "TLS cannot be set up; check that the certificates are whole, and that --client-key is "
           "the key of --client-cert";
  }
  if (accepted || says("andshake") || says("SSL") || says("TSI_")) {
    return "the TLS handshake failed; check that the server uses TLS, that --ca-cert names its "
           "authority, and whether it wants a --client-cert";
  }
  return nullptr;
}

}  // namespace

Client::Connection::Connection(std::shared_ptr<client::Channel> channel, ClientOptions options)
    : channel_(std::move(channel)),
      stub_(v1::Permea::NewStub(channel_->grpc())),
      options_(std::move(options)) {}

absl::Status Client::Connection::WaitUntilReady() const {
  const Clock::time_point deadline = Clock::now() + options_.connect_timeout;
  Clock::time_point last_try = deadline;
  while (!ShouldStop()) {
    const grpc_connectivity_state state = channel_->grpc()->GetState(/*try_to_connect=*/true);
    if (state == GRPC_CHANNEL_READY) return absl::OkStatus();
    if (state == GRPC_CHANNEL_TRANSIENT_FAILURE || state == GRPC_CHANNEL_SHUTDOWN) {
      // The channel tries again by itself for as long as it is waited for.
      last_try = std::min(last_try, Clock::now() + options_.retries * kTimeForARetry);
      if (Clock::now() >= last_try) return WhyUnreachable();
    } else if (Clock::now() > deadline) {
      return absl::UnavailableError(
          absl::StrCat("cannot reach a server at ", channel_->address(),
                       " (it does not answer); check the address (HOST:PORT) and any firewall"));
    }
    channel_->grpc()->WaitForStateChange(state, Clock::now() + kStopPollInterval);
  }
  return Stopped();
}

// A channel does not say why it has failed, but a call on it does.
absl::Status Client::Connection::WhyUnreachable() const {
  bool serving = false;
  const std::string failure = AskHealth(options_.connect_timeout, serving).error_message();
  const char* advice = AdviceOn(failure, options_.tls.has_value());
  return absl::UnavailableError(absl::StrCat(
      "cannot reach a server at ", channel_->address(),
      advice != nullptr
          ? absl::StrCat(": ", advice)
          : "; check the address (HOST:PORT), and that permea-server is running there"));
}

// These wrappers have the fields of grpc.health.v1's messages, for which gRPC installs no headers.
grpc::Status Client::Connection::AskHealth(std::chrono::milliseconds timeout, bool& serving) const {
  constexpr int kServing = 1;
  google::protobuf::StringValue service;
  service.set_value(v1::Permea::service_full_name());
  google::protobuf::Int32Value state;
  grpc::ClientContext context;
  context.set_deadline(Clock::now() + timeout);
  grpc::TemplatedGenericStub<google::protobuf::StringValue, google::protobuf::Int32Value> stub(
      channel_->grpc());
  std::unique_ptr<grpc::CompletionQueue> queue = channel_->BorrowQueue();
  const auto call =
      stub.PrepareUnaryCall(&context, "/grpc.health.v1.Health/Check", service, queue.get());
  call->StartCall();
  grpc::Status status;
  call->Finish(&state, &status, &context);
  void* tag = nullptr;
  bool ok = false;
  queue->Next(&tag, &ok);
  channel_->ReturnQueue(std::move(queue));
  serving = state.value() == kServing;
  return status;
}

absl::Status Client::Connection::CheckHealth() const {
  bool serving = false;
  PERMEA_RETURN_IF_ERROR(Translate(AskHealth(options_.connect_timeout, serving)));
  if (serving) return absl::OkStatus();
  return absl::UnavailableError(
      absl::StrCat("the server at ", channel_->address(), " is shutting down"));
}

absl::StatusOr<v1::ImportJobsResponse> Client::Connection::Import(const ByteSource& file,
                                                                  bool restore) const {
  StreamingCall call(*this);
  PERMEA_RETURN_IF_ERROR(Prepare(call.context, 0));
  v1::ImportJobsResponse response;
  const auto writer = stub_->PrepareAsyncImportJobs(&call.context, &response, call.queue.get());
  writer->StartCall(&call);
  v1::ImportJobsRequest request;
  request.set_restore(restore);
  for (bool open = call.Await(); open;) {
    absl::StatusOr<std::string> bytes = file();
    call.reason_to_leave.Update(bytes.status());
    if (!call.reason_to_leave.ok()) break;
    request.set_data(*std::move(bytes));
    const bool last = request.data().empty();
    last ? writer->WritesDone(&call) : writer->Write(request, &call);
    open = call.Await() && !last;
  }
  PERMEA_RETURN_IF_ERROR(Finish(*writer, call));
  return response;
}

Client::Connection::StreamingCall::StreamingCall(const Connection& owner)
    : connection(owner), queue(owner.channel_->BorrowQueue()) {}

Client::Connection::StreamingCall::~StreamingCall() {
  connection.channel_->ReturnQueue(std::move(queue));
}

bool Client::Connection::StreamingCall::Await() {
  void* tag = nullptr;
  bool ok = false;
  do {
    if (reason_to_leave.ok() && connection.ShouldStop()) reason_to_leave = Stopped();
    if (!reason_to_leave.ok()) context.TryCancel();
  } while (queue->AsyncNext(&tag, &ok, Clock::now() + kStopPollInterval) ==
           grpc::CompletionQueue::TIMEOUT);
  return ok;
}

void Client::Connection::WaitBeforeRetry(int retry) {
  std::this_thread::sleep_for(kFirstRetryDelay * (1 << std::min(retry, 3)));
}

absl::Status Client::Connection::Prepare(grpc::ClientContext& context, size_t request_bytes) const {
  if (request_bytes > kLargestRequestBytes) {
    return absl::ResourceExhaustedError(
        absl::StrFormat("the request has %.1f MiB, and a server takes %d; send it in parts",
                        request_bytes / 0x1p20, kLargestRequestBytes >> 20));
  }
  // A failed channel reconnects only while a thread waits on it, and calls on it do not wait.
  if (channel_->grpc()->GetState(/*try_to_connect=*/false) == GRPC_CHANNEL_TRANSIENT_FAILURE) {
    channel_->grpc()->WaitForStateChange(GRPC_CHANNEL_TRANSIENT_FAILURE,
                                         Clock::now() + kReconnectWait);
  }
  const std::string& token = options_.token;
  if (token.empty()) return absl::OkStatus();
  // gRPC would end the process at a header that it cannot send.
  if (token.size() > 4096 || !std::all_of(token.begin(), token.end(), absl::ascii_isgraph)) {
    return absl::UnauthenticatedError(
        "the token is malformed; give one word of printable ASCII, without its role");
  }
  context.AddMetadata("authorization", "Bearer " + token);
  return absl::OkStatus();
}

absl::Status Client::Connection::Translate(const grpc::Status& status) const {
  // Our own cancellations never come here, so this one is a server that is shutting down.
  if (status.error_code() == grpc::UNAVAILABLE || status.error_code() == grpc::CANCELLED) {
    return absl::UnavailableError(absl::StrCat("lost the server at ", channel_->address(), " (",
                                               status.error_message(),
                                               "); try again once it is back"));
  }
  if (status.error_code() == grpc::UNIMPLEMENTED && status.error_message().empty()) {
    return absl::UnimplementedError(
        absl::StrCat("the server at ", channel_->address(),
                     " does not know this call; it is too old for it, or is not Permea. Upgrade "
                     "the server, or use the client of its own release"));
  }
  // A server lists the models that it knows, and one of release 0.1.0 ends with this one.
  if (absl::StartsWith(status.error_message(), "unknown model ") &&
      absl::EndsWith(status.error_message(), ", directed")) {
    return absl::InvalidArgumentError(
        absl::StrCat(status.error_message(), ". The server at ", channel_->address(),
                     " is too old for any other, such as a polymer; upgrade it"));
  }
  for (const char* variable : {"\"temperature\"", "\"force\""}) {
    if (!absl::StrContains(status.error_message(), absl::StrCat("no weight ", variable))) continue;
    return absl::InvalidArgumentError(absl::StrCat(
        status.error_message(), ". If it was neither fixed nor given an energy, the server at ",
        channel_->address(), " is too old for it; upgrade it"));
  }
  return {static_cast<absl::StatusCode>(status.error_code()), status.error_message()};
}

}  // namespace permea
