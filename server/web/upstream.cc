#include "server/web/upstream.h"

#include <chrono>

#include "absl/strings/str_cat.h"
#include "google/protobuf/message.h"
#include "grpcpp/generic/generic_stub.h"
#include "grpcpp/grpcpp.h"
#include "permea/v1/service.grpc.pb.h"

namespace permea::web {
namespace {

using google::protobuf::Message;
using Clock = std::chrono::system_clock;  // the only one that gRPC takes

constexpr std::chrono::milliseconds kPollInterval(25);
constexpr std::chrono::milliseconds kReconnectWait(250);

absl::Status StatusForBrowser(const grpc::Status& status) {
  // Our own cancellations never come here, so this one is a server that is shutting down.
  if (status.error_code() == grpc::UNAVAILABLE || status.error_code() == grpc::CANCELLED) {
    return absl::UnavailableError(
        absl::StrCat("lost the server (", status.error_message(), "); try again once it is back"));
  }
  return {static_cast<absl::StatusCode>(status.error_code()), status.error_message()};
}

}  // namespace

Upstream Upstream::Local(const std::string& target) {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(-1);
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  return {grpc::CreateCustomChannel(target, grpc::InsecureChannelCredentials(), arguments)};
}

absl::Status Upstream::Call(const std::string& method, const Message& request,
                            const std::function<bool()>& abandoned, Message& response,
                            const std::function<absl::Status()>& on_response) const {
  // A failed channel reconnects only while a thread waits on it, and calls on it do not wait.
  if (channel->GetState(/*try_to_connect=*/false) == GRPC_CHANNEL_TRANSIENT_FAILURE) {
    channel->WaitForStateChange(GRPC_CHANNEL_TRANSIENT_FAILURE, Clock::now() + kReconnectWait);
  }
  // A new queue costs more than a small query. It has one operation at a time, so tags carry
  // nothing.
  thread_local grpc::CompletionQueue queue;
  grpc::ClientContext context;
  if (!token.empty()) context.AddMetadata("authorization", "Bearer " + token);
  absl::Status reason_to_leave;
  const auto await = [&] {
    void* tag = nullptr;
    bool ok = false;
    do {
      if (reason_to_leave.ok() && abandoned()) reason_to_leave = absl::CancelledError();
      if (!reason_to_leave.ok()) context.TryCancel();
    } while (queue.AsyncNext(&tag, &ok, Clock::now() + kPollInterval) ==
             grpc::CompletionQueue::TIMEOUT);
    return ok;
  };

  const std::string path = absl::StrCat("/", v1::Permea::service_full_name(), "/", method);
  const auto stream =
      grpc::TemplatedGenericStub<Message, Message>(channel).PrepareCall(&context, path, &queue);
  stream->StartCall(&context);
  if (await()) {
    stream->WriteLast(request, {}, &context);
    await();
    for (stream->Read(&response, &context); await(); stream->Read(&response, &context)) {
      if (reason_to_leave.ok()) reason_to_leave = on_response();
    }
  }
  grpc::Status status;
  stream->Finish(&status, &context);
  await();
  return reason_to_leave.ok() ? StatusForBrowser(status) : reason_to_leave;
}

}  // namespace permea::web
