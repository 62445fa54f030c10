// The four shapes of call, as gRPC reactors. Handlers know nothing of gRPC.
//
// A reactor owns itself until gRPC calls OnDone(), which may happen on another thread as soon as
// the call is ended. End() is therefore the last thing that a reactor does.
#ifndef PERMEA_SERVER_TRANSPORT_REACTORS_H_
#define PERMEA_SERVER_TRANSPORT_REACTORS_H_

#include <functional>
#include <memory>
#include <utility>

#include "absl/status/statusor.h"
#include "core/base/status_macros.h"
#include "grpcpp/support/server_callback.h"
#include "server/catalog/job_catalog.h"
#include "server/transport/chunks.h"
#include "server/transport/dispatcher.h"
#include "server/transport/known_fields.h"
#include "server/workers/exceptions.h"

namespace permea::server {

// A call as it comes in.
struct IncomingCall {
  Dispatcher& dispatcher;
  const char* method;
  const google::protobuf::Message* request = nullptr;  // null for an upload
};

// What a call holds beside its request. A stream holds a chunk, and the same again as bytes.
inline constexpr size_t kPlainCallBytes = 16 << 10;
inline constexpr size_t kStreamBytes = 2 << 20;

// Returns the status's message without the middle of a long one, such as a sequence can make. It
// travels in a header, which clients limit to a few kilobytes.
std::string ShortMessage(const absl::Status& status);

// What all reactors share. `Base` is the reactor class of gRPC.
template <typename Base>
class CallReactor : public Base {
 protected:
  // A request counts twice, since its handler may copy it.
  CallReactor(const IncomingCall& call, size_t other_bytes)
      : ticket_(call.dispatcher, call.method,
                (call.request != nullptr ? 2 * call.request->ByteSizeLong() : 0) + other_bytes),
        unchecked_request_(call.request) {}

  // Runs `work` on a thread of its kind. Work that fails ends the call; work that succeeds must
  // have seen to its next step.
  void Dispatch(WorkKind kind, std::function<absl::Status()> work) {
    if (!ticket_.admission().ok()) return End(ticket_.admission());
    ticket_.Run(kind, [this, work = std::move(work)] {
      const absl::Status status = CatchExceptions([&] {
        if (stop_) return absl::CancelledError();
        if (const auto* request = std::exchange(unchecked_request_, nullptr)) {
          PERMEA_RETURN_IF_ERROR(CheckFieldsAreKnown(*request));
        }
        return work();
      });
      if (!status.ok()) End(status);
    });
  }

  void End(const absl::Status& status) {
    ticket_.ReportEnd(status);
    // The two libraries number their codes alike.
    this->Finish({static_cast<grpc::StatusCode>(status.code()), ShortMessage(status)});
  }

  template <typename Response>
  void EndWith(const Response& last) {
    ticket_.ReportEnd(absl::OkStatus());
    this->StartWriteAndFinish(&last, {}, grpc::Status::OK);
  }

  void OnCancel() override { stop_ = true; }
  void OnDone() override { delete this; }

  StopFlag stop_ = false;

 private:
  Dispatcher::Ticket ticket_;
  const google::protobuf::Message* unchecked_request_;
};

// A call with one response, which comes from `handler(stop)`.
class UnaryReactor final : public CallReactor<grpc::ServerUnaryReactor> {
 public:
  template <typename Response, typename Handler>
  UnaryReactor(const IncomingCall& call, WorkKind kind, Response* response, Handler handler)
      : CallReactor(call, kPlainCallBytes) {
    Dispatch(kind, [this, response, handler] {
      absl::StatusOr<Response> answer = handler(stop_);
      PERMEA_RETURN_IF_ERROR(answer.status());
      *response = *std::move(answer);
      End(absl::OkStatus());
      return absl::OkStatus();
    });
  }
};

// A call that streams the responses of the Chunks that `handler(stop)` returns.
template <typename Response>
class StreamReactor final : public CallReactor<grpc::ServerWriteReactor<Response>> {
 public:
  StreamReactor(const IncomingCall& call,
                std::function<ChunksOr<Response>(const StopFlag&)> handler)
      : CallReactor<grpc::ServerWriteReactor<Response>>(call, kStreamBytes) {
    this->Dispatch(WorkKind::kComputing, [this, handler = std::move(handler)] {
      ChunksOr<Response> chunks = handler(this->stop_);
      PERMEA_RETURN_IF_ERROR(chunks.status());
      chunks_ = *std::move(chunks);
      return Advance();
    });
  }

 private:
  void OnWriteDone(bool sent) override {
    if (!sent) return this->End(absl::CancelledError());
    this->Dispatch(WorkKind::kComputing, [this] { return Advance(); });
  }

  absl::Status Advance() {
    if (chunks_->done()) {
      this->End(absl::OkStatus());
      return absl::OkStatus();
    }
    absl::StatusOr<Response> next = chunks_->Next(this->stop_);
    PERMEA_RETURN_IF_ERROR(next.status());
    sending_ = *std::move(next);
    if (chunks_->done()) {
      chunks_.reset();  // a slow reader need not hold its histograms
      this->EndWith(sending_);
    } else {
      this->StartWrite(&sending_);
    }
    return absl::OkStatus();
  }

  std::unique_ptr<Chunks<Response>> chunks_;
  Response sending_;
};

// Hands the requests to an Upload, which gives the one response.
template <typename Request, typename Response>
class UploadReactor final : public CallReactor<grpc::ServerReadReactor<Request>> {
 public:
  UploadReactor(const IncomingCall& call, Response* response,
                std::unique_ptr<Upload<Request, Response>> upload)
      : CallReactor<grpc::ServerReadReactor<Request>>(call, kStreamBytes),
        response_(response),
        upload_(std::move(upload)) {
    this->Dispatch(WorkKind::kQuick, [this] { return ReadNext(); });
  }

 private:
  void OnReadDone(bool received) override {
    this->Dispatch(WorkKind::kUploading, [this, received] {
      if (!received) return Respond();
      const absl::Status status = upload_->Take(request_);
      return status.ok() ? ReadNext() : status;
    });
  }

  absl::Status ReadNext() {
    this->StartRead(&request_);
    return absl::OkStatus();
  }

  absl::Status Respond() {
    absl::StatusOr<Response> answer = upload_->Finish(this->stop_);
    PERMEA_RETURN_IF_ERROR(answer.status());
    *response_ = *std::move(answer);
    this->End(absl::OkStatus());
    return absl::OkStatus();
  }

  Request request_;
  Response* response_;
  std::unique_ptr<Upload<Request, Response>> upload_;
};

// A call that streams the states of a job as they come. Only the latest waits for a slow reader.
class WatchReactor final : public CallReactor<grpc::ServerWriteReactor<v1::Job>> {
 public:
  WatchReactor(const IncomingCall& call, const JobCatalog& jobs, const std::string& id);

 private:
  class Mailbox;
  void OnWriteDone(bool sent) override;
  void OnCancel() override;

  // The mailbox is shared with the catalog, which may still be calling it when the reactor is gone.
  std::shared_ptr<Mailbox> mailbox_;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_TRANSPORT_REACTORS_H_
