// The shapes of call that a Client makes: their token, deadline, retries and errors.
#ifndef PERMEA_CLIENT_CONNECTION_H_
#define PERMEA_CLIENT_CONNECTION_H_

#include <chrono>
#include <memory>
#include <vector>

#include "client/channel.h"
#include "client/client.h"
#include "core/base/status_macros.h"
#include "permea/v1/service.grpc.pb.h"

namespace permea {

class Client::Connection {
 public:
  using Stub = v1::Permea::Stub;
  template <typename Request, typename Response>
  using Method = grpc::Status (Stub::*)(grpc::ClientContext*, const Request&, Response*);

  Connection(std::shared_ptr<client::Channel> channel, ClientOptions options);

  // The options may be changed on a copy, as far as the channel does not depend on them.
  ClientOptions& options() { return options_; }

  const std::shared_ptr<grpc::Channel>& channel() const { return channel_->grpc(); }

  absl::Status WaitUntilReady() const;
  absl::Status CheckHealth() const;

  template <typename Request, typename Response>
  absl::StatusOr<Response> CallOnce(Method<Request, Response> method,
                                    const Request& request) const {
    grpc::ClientContext context;
    PERMEA_RETURN_IF_ERROR(Prepare(context, request.ByteSizeLong()));
    context.set_deadline(Clock::now() + options_.call_timeout);
    Response response;
    PERMEA_RETURN_IF_ERROR(Translate((*stub_.*method)(&context, request, &response)));
    return response;
  }

  // Makes a call, and repeats it after kUnavailable. The call must be harmless to repeat.
  template <typename Request, typename Response>
  absl::StatusOr<Response> Call(Method<Request, Response> method, const Request& request) const {
    for (int retry = 0;; ++retry) {
      absl::StatusOr<Response> response = CallOnce(method, request);
      if (!absl::IsUnavailable(response.status()) || retry >= options_.retries) return response;
      WaitBeforeRetry(retry);
    }
  }

  template <typename Request, typename Page, typename Item>
  absl::StatusOr<std::vector<Item>> AllPages(
      Method<Request, Page> method,
      const google::protobuf::RepeatedPtrField<Item>& (Page::*items)() const) const {
    std::vector<Item> all;
    Request request;
    do {
      PERMEA_ASSIGN_OR_RETURN(const Page page, Call(method, request));
      all.insert(all.end(), (page.*items)().begin(), (page.*items)().end());
      request.set_page_token(page.next_page_token());
    } while (!request.page_token().empty());
    return all;
  }

  template <typename Request, typename Message>
  absl::Status Stream(std::unique_ptr<grpc::ClientAsyncReader<Message>> (Stub::*prepare)(
                          grpc::ClientContext*, const Request&, grpc::CompletionQueue*),
                      const Request& request, const Receiver<Message>& receiver) const {
    StreamingCall call(*this);
    PERMEA_RETURN_IF_ERROR(Prepare(call.context, request.ByteSizeLong()));
    const auto reader = (*stub_.*prepare)(&call.context, request, call.queue.get());
    reader->StartCall(&call);
    Message message;
    for (bool open = call.Await(); open;) {
      reader->Read(&message, &call);
      open = call.Await();
      if (open && call.reason_to_leave.ok()) call.reason_to_leave = receiver(message);
    }
    return Finish(*reader, call);
  }

  absl::StatusOr<v1::ImportJobsResponse> Import(const ByteSource& file, bool restore) const;

 private:
  using Clock = std::chrono::system_clock;  // the only one that gRPC takes

  // A stream through the asynchronous API, since a blocking read could not look at `should_stop`.
  // It has one operation at a time, so tags carry nothing.
  struct StreamingCall {
    explicit StreamingCall(const Connection& owner);
    ~StreamingCall();

    // Waits for the operation, and says whether it succeeded.
    bool Await();

    const Connection& connection;
    std::unique_ptr<grpc::CompletionQueue> queue;
    grpc::ClientContext context;
    absl::Status reason_to_leave;
  };

  template <typename Stream>
  absl::Status Finish(Stream& stream, StreamingCall& call) const {
    grpc::Status status;
    stream.Finish(&status, &call);
    call.Await();
    return call.reason_to_leave.ok() ? Translate(status) : call.reason_to_leave;
  }

  static void WaitBeforeRetry(int retry);
  bool ShouldStop() const { return options_.should_stop && options_.should_stop(); }
  // Readies the channel and adds the token, unless the call must not be sent.
  absl::Status Prepare(grpc::ClientContext& context, size_t request_bytes) const;
  absl::Status Translate(const grpc::Status& status) const;
  grpc::Status AskHealth(std::chrono::milliseconds timeout, bool& serving) const;
  absl::Status WhyUnreachable() const;

  std::shared_ptr<client::Channel> channel_;
  std::shared_ptr<Stub> stub_;
  ClientOptions options_;
};

}  // namespace permea

#endif  // PERMEA_CLIENT_CONNECTION_H_
