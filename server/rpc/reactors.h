// The four shapes of call, as gRPC reactors. Handlers know nothing of gRPC.
//
// A reactor owns itself until gRPC calls OnDone(), which may happen on another thread as soon as
// Finish() has been called. Finish() is therefore the last thing that a reactor does.
#ifndef PERMEA_SERVER_RPC_REACTORS_H_
#define PERMEA_SERVER_RPC_REACTORS_H_

#include <functional>
#include <memory>

#include "absl/status/statusor.h"
#include "grpcpp/support/server_callback.h"
#include "server/jobs/exceptions.h"
#include "server/jobs/job_queue.h"
#include "server/rpc/chunks.h"
#include "server/rpc/dispatcher.h"

namespace permea::server {

// The two libraries number their codes alike.
inline grpc::Status ToGrpc(const absl::Status& status) {
  return {static_cast<grpc::StatusCode>(status.code()), std::string(status.message())};
}

// What all reactors share. `Base` is the reactor class of gRPC.
template <typename Base>
class CallReactor : public Base {
 protected:
  explicit CallReactor(Dispatcher& dispatcher) : ticket_(dispatcher) {}

  // Runs `work` on a thread of its kind. Work that fails ends the call; work that succeeds must
  // have seen to its next step.
  void Dispatch(WorkKind kind, std::function<absl::Status()> work) {
    if (!ticket_.admitted()) {
      return this->Finish(
          {grpc::StatusCode::UNAVAILABLE, "the server is shutting down; try again"});
    }
    ticket_.Run(kind, [this, work = std::move(work)] {
      const absl::Status status = stop_ ? absl::CancelledError() : CatchExceptions(work);
      if (!status.ok()) this->Finish(ToGrpc(status));
    });
  }

  void OnCancel() override { stop_ = true; }
  void OnDone() override { delete this; }

  StopFlag stop_ = false;

 private:
  Dispatcher::Ticket ticket_;
};

// One response, from `handler(stop)`.
class UnaryReactor final : public CallReactor<grpc::ServerUnaryReactor> {
 public:
  template <typename Response, typename Handler>
  UnaryReactor(Dispatcher& dispatcher, WorkKind kind, Response* response, Handler handler)
      : CallReactor(dispatcher) {
    Dispatch(kind, [this, response, handler] {
      absl::StatusOr<Response> answer = handler(stop_);
      if (!answer.ok()) return answer.status();
      *response = *std::move(answer);
      Finish(grpc::Status::OK);
      return absl::OkStatus();
    });
  }
};

// The responses of the Chunks that `handler(stop)` returns.
template <typename Response>
class StreamReactor final : public CallReactor<grpc::ServerWriteReactor<Response>> {
 public:
  StreamReactor(Dispatcher& dispatcher, std::function<ChunksOr<Response>(const StopFlag&)> handler)
      : CallReactor<grpc::ServerWriteReactor<Response>>(dispatcher) {
    this->Dispatch(WorkKind::kComputing, [this, handler = std::move(handler)] {
      ChunksOr<Response> chunks = handler(this->stop_);
      if (!chunks.ok()) return chunks.status();
      chunks_ = *std::move(chunks);
      return Advance();
    });
  }

 private:
  void OnWriteDone(bool sent) override {
    if (!sent) return this->Finish(grpc::Status::CANCELLED);
    this->Dispatch(WorkKind::kComputing, [this] { return Advance(); });
  }

  absl::Status Advance() {
    if (chunks_->done()) {
      this->Finish(grpc::Status::OK);
      return absl::OkStatus();
    }
    absl::StatusOr<Response> next = chunks_->Next(this->stop_);
    if (!next.ok()) return next.status();
    sending_ = *std::move(next);
    this->StartWrite(&sending_);
    return absl::OkStatus();
  }

  std::unique_ptr<Chunks<Response>> chunks_;
  Response sending_;
};

// Hands the requests to an Intake, which gives the one response.
template <typename Request, typename Response>
class UploadReactor final : public CallReactor<grpc::ServerReadReactor<Request>> {
 public:
  UploadReactor(Dispatcher& dispatcher, Response* response,
                std::unique_ptr<Intake<Request, Response>> intake)
      : CallReactor<grpc::ServerReadReactor<Request>>(dispatcher),
        response_(response),
        intake_(std::move(intake)) {
    this->Dispatch(WorkKind::kQuick, [this] { return ReadNext(); });
  }

 private:
  void OnReadDone(bool received) override {
    this->Dispatch(WorkKind::kStoring, [this, received] {
      if (!received) return Respond();
      const absl::Status status = intake_->Take(request_);
      return status.ok() ? ReadNext() : status;
    });
  }

  absl::Status ReadNext() {
    this->StartRead(&request_);
    return absl::OkStatus();
  }

  absl::Status Respond() {
    absl::StatusOr<Response> answer = intake_->Finish(this->stop_);
    if (!answer.ok()) return answer.status();
    *response_ = *std::move(answer);
    this->Finish(grpc::Status::OK);
    return absl::OkStatus();
  }

  Request request_;
  Response* response_;
  std::unique_ptr<Intake<Request, Response>> intake_;
};

// The states of a job as they come, of which only the latest waits for a slow reader.
class WatchReactor final : public CallReactor<grpc::ServerWriteReactor<v1::Job>> {
 public:
  WatchReactor(Dispatcher& dispatcher, JobQueue& jobs, const std::string& id);

 private:
  class Mailbox;
  void OnWriteDone(bool sent) override;
  void OnCancel() override;

  // Shared with the queue, which may still be calling it when the reactor is gone.
  std::shared_ptr<Mailbox> mailbox_;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_RPC_REACTORS_H_
