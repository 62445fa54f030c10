#include "client/client.h"

#include <algorithm>
#include <mutex>
#include <random>
#include <thread>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/return_if_error.h"
#include "grpc/grpc.h"
#include "grpcpp/create_channel.h"
#include "permea/v1/service.grpc.pb.h"

namespace permea {
namespace {

using Stub = v1::Permea::Stub;
using Clock = std::chrono::system_clock;  // the only one that gRPC takes

constexpr std::chrono::milliseconds kStopPollInterval(50);
constexpr std::chrono::milliseconds kFirstRetryDelay(150);

bool ShouldStop(const ClientOptions& options) {
  return options.should_stop && options.should_stop();
}

absl::Status Stopped() { return absl::CancelledError("interrupted"); }

std::shared_ptr<grpc::Channel> OpenChannel(const std::string& address) {
  // A reference that is never given back. gRPC shuts down with its last user, and after a write
  // that once had to wait, that blocks for up to ten seconds on a poller of its own.
  static std::once_flag keep_grpc_alive;
  std::call_once(keep_grpc_alive, grpc_init);
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  // A new client must not inherit the back-off of an earlier one to the same address.
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1000);
  return grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(), arguments);
}

// A stream through the asynchronous API, since a blocking read could not look at `should_stop`.
// It has one operation at a time, so tags carry nothing.
struct StreamingCall {
  explicit StreamingCall(const ClientOptions& given) : options(given) {}
  ~StreamingCall() {
    queue.Shutdown();
    void* tag = nullptr;
    for (bool ok = false; queue.Next(&tag, &ok);) continue;
  }

  // Waits for the operation, and says whether it succeeded.
  bool Await() {
    void* tag = nullptr;
    bool ok = false;
    do {
      if (reason_to_leave.ok() && ShouldStop(options)) reason_to_leave = Stopped();
      if (!reason_to_leave.ok()) context.TryCancel();
    } while (queue.AsyncNext(&tag, &ok, Clock::now() + kStopPollInterval) ==
             grpc::CompletionQueue::TIMEOUT);
    return ok;
  }

  const ClientOptions& options;
  grpc::CompletionQueue queue;
  grpc::ClientContext context;
  absl::Status reason_to_leave;
};

}  // namespace

class Client::Connection {
 public:
  Connection(const std::string& address, ClientOptions options)
      : address_(absl::Utf8SafeCEscape(address)),
        options_(std::move(options)),
        channel_(OpenChannel(address)),
        stub_(v1::Permea::NewStub(channel_)) {}

  absl::Status WaitUntilReady() const {
    const Clock::time_point deadline = Clock::now() + options_.connect_timeout;
    while (!ShouldStop(options_)) {
      const grpc_connectivity_state state = channel_->GetState(/*try_to_connect=*/true);
      if (state == GRPC_CHANNEL_READY) return absl::OkStatus();
      const bool refused =
          state == GRPC_CHANNEL_TRANSIENT_FAILURE || state == GRPC_CHANNEL_SHUTDOWN;
      if (refused || Clock::now() > deadline) {
        return absl::UnavailableError(absl::StrCat(
            "cannot reach a server at ", address_, refused ? "" : " (it does not answer)",
            "; check the address (HOST:PORT), and that permea-server is running there"));
      }
      channel_->WaitForStateChange(state, Clock::now() + kStopPollInterval);
    }
    return Stopped();
  }

  template <typename Request, typename Response>
  using Method = grpc::Status (Stub::*)(grpc::ClientContext*, const Request&, Response*);

  template <typename Request, typename Response>
  absl::StatusOr<Response> CallOnce(Method<Request, Response> method,
                                    const Request& request) const {
    grpc::ClientContext context;
    context.set_deadline(Clock::now() + options_.call_timeout);
    Response response;
    RETURN_IF_ERROR(Translate((*stub_.*method)(&context, request, &response)));
    return response;
  }

  // For calls that are harmless to repeat.
  template <typename Request, typename Response>
  absl::StatusOr<Response> Call(Method<Request, Response> method, const Request& request) const {
    for (int retry = 0;; ++retry) {
      absl::StatusOr<Response> response = CallOnce(method, request);
      if (!absl::IsUnavailable(response.status()) || retry >= options_.retries) return response;
      std::this_thread::sleep_for(kFirstRetryDelay * (1 << std::min(retry, 3)));
    }
  }

  template <typename Request, typename Page, typename Item>
  absl::StatusOr<std::vector<Item>> AllPages(
      Method<Request, Page> method,
      const google::protobuf::RepeatedPtrField<Item>& (Page::*items)() const) const {
    std::vector<Item> all;
    Request request;
    do {
      ASSIGN_OR_RETURN(const Page page, Call(method, request));
      all.insert(all.end(), (page.*items)().begin(), (page.*items)().end());
      request.set_page_token(page.next_page_token());
    } while (!request.page_token().empty());
    return all;
  }

  template <typename Request, typename Message>
  absl::Status Stream(std::unique_ptr<grpc::ClientAsyncReader<Message>> (Stub::*prepare)(
                          grpc::ClientContext*, const Request&, grpc::CompletionQueue*),
                      const Request& request, const Receiver<Message>& receiver) const {
    StreamingCall call(options_);
    const auto reader = (*stub_.*prepare)(&call.context, request, &call.queue);
    reader->StartCall(&call);
    Message message;
    for (bool open = call.Await(); open;) {
      reader->Read(&message, &call);
      open = call.Await();
      if (open && call.reason_to_leave.ok()) call.reason_to_leave = receiver(message);
    }
    return Finish(*reader, call);
  }

  absl::StatusOr<v1::ImportJobsResponse> Import(const ByteSource& file, bool restore) const {
    StreamingCall call(options_);
    v1::ImportJobsResponse response;
    const auto writer = stub_->PrepareAsyncImportJobs(&call.context, &response, &call.queue);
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
    RETURN_IF_ERROR(Finish(*writer, call));
    return response;
  }

 private:
  template <typename Stream>
  absl::Status Finish(Stream& stream, StreamingCall& call) const {
    grpc::Status status;
    stream.Finish(&status, &call);
    call.Await();
    return call.reason_to_leave.ok() ? Translate(status) : call.reason_to_leave;
  }

  absl::Status Translate(const grpc::Status& status) const {
    // Our own cancellations never come here, so this one is a server that is shutting down.
    if (status.error_code() == grpc::UNAVAILABLE || status.error_code() == grpc::CANCELLED) {
      return absl::UnavailableError(absl::StrCat("lost the server at ", address_, " (",
                                                 status.error_message(),
                                                 "); try again once it is back"));
    }
    if (status.error_code() == grpc::UNIMPLEMENTED && status.error_message().empty()) {
      return absl::UnimplementedError(absl::StrCat(
          "the server at ", address_, " does not know this call; it is older, or is not Permea"));
    }
    return {static_cast<absl::StatusCode>(status.error_code()), status.error_message()};
  }

  std::string address_;
  ClientOptions options_;
  std::shared_ptr<grpc::Channel> channel_;
  std::unique_ptr<Stub> stub_;
};

std::string NewRequestId() {
  std::random_device entropy;
  return absl::StrFormat("%08x%08x%08x%08x", entropy(), entropy(), entropy(), entropy());
}

bool IsActive(const v1::Job& job) {
  return job.state() == v1::Job::STATE_QUEUED || job.state() == v1::Job::STATE_RUNNING;
}

Client::Client(std::shared_ptr<const Connection> connection) : connection_(std::move(connection)) {}

absl::StatusOr<Client> Client::Connect(const std::string& address, ClientOptions options) {
  auto connection = std::make_shared<const Connection>(address, std::move(options));
  RETURN_IF_ERROR(connection->WaitUntilReady());
  return Client(std::move(connection));
}

absl::StatusOr<v1::Job> Client::CreateJob(const v1::JobSpec& spec,
                                          const std::string& request_id) const {
  v1::CreateJobRequest request;
  *request.mutable_spec() = spec;
  request.set_request_id(request_id);
  return CreateJob(std::move(request));
}

absl::StatusOr<v1::Job> Client::CreateJob(v1::CreateJobRequest request) const {
  if (request.request_id().empty()) request.set_request_id(NewRequestId());
  return connection_->Call(&Stub::CreateJob, request);
}

absl::StatusOr<v1::Job> Client::GetJob(const std::string& id) const {
  v1::GetJobRequest request;
  request.set_id(id);
  return connection_->Call(&Stub::GetJob, request);
}

absl::StatusOr<std::vector<v1::Job>> Client::ListJobs() const {
  return connection_->AllPages(&Stub::ListJobs, &v1::ListJobsResponse::jobs);
}

absl::StatusOr<v1::Job> Client::WatchJob(const std::string& id,
                                         const Receiver<v1::Job>& on_progress) const {
  v1::WatchJobRequest request;
  request.set_id(id);
  v1::Job latest;
  const Receiver<v1::Job> remember = [&](const v1::Job& job) {
    latest = job;
    return on_progress ? on_progress(job) : absl::OkStatus();
  };
  RETURN_IF_ERROR(connection_->Stream(&Stub::PrepareAsyncWatchJob, request, remember));
  return latest;
}

absl::StatusOr<v1::Job> Client::CancelJob(const std::string& id) const {
  v1::CancelJobRequest request;
  request.set_id(id);
  return connection_->Call(&Stub::CancelJob, request);
}

absl::StatusOr<v1::Job> Client::ResumeJob(const v1::ResumeJobRequest& request) const {
  return connection_->Call(&Stub::ResumeJob, request);
}

absl::StatusOr<v1::Job> Client::DeleteJob(const std::string& id) const {
  v1::DeleteJobRequest request;
  request.set_id(id);
  return connection_->CallOnce(&Stub::DeleteJob, request);
}

absl::StatusOr<v1::Model> Client::GetModel(const v1::ModelSpec& model) const {
  return connection_->Call(&Stub::GetModel, model);
}

absl::StatusOr<std::vector<v1::Model>> Client::ListModels() const {
  return connection_->AllPages(&Stub::ListModels, &v1::ListModelsResponse::models);
}

absl::StatusOr<v1::DeleteModelResponse> Client::DeleteModel(const v1::ModelSpec& model) const {
  v1::DeleteModelRequest request;
  *request.mutable_model() = model;
  return connection_->CallOnce(&Stub::DeleteModel, request);
}

absl::Status Client::ReadHistogram(const v1::ReadHistogramRequest& request,
                                   const Receiver<v1::HistogramChunk>& on_chunk) const {
  return connection_->Stream(&Stub::PrepareAsyncReadHistogram, request, on_chunk);
}

absl::Status Client::Query(const v1::QueryRequest& request,
                           const Receiver<v1::QueryResponse>& on_points) const {
  return connection_->Stream(&Stub::PrepareAsyncQuery, request, on_points);
}

absl::StatusOr<std::vector<v1::QueryResponse>> Client::Query(
    const v1::QueryRequest& request) const {
  std::vector<v1::QueryResponse> responses;
  RETURN_IF_ERROR(Query(request, [&](const v1::QueryResponse& response) {
    responses.push_back(response);
    return absl::OkStatus();
  }));
  return responses;
}

absl::Status Client::FindCriticalPoints(
    const v1::FindCriticalPointsRequest& request,
    const Receiver<v1::FindCriticalPointsResponse>& on_line) const {
  return connection_->Stream(&Stub::PrepareAsyncFindCriticalPoints, request, on_line);
}

absl::StatusOr<v1::TraceDirectedBoundariesResponse> Client::TraceDirectedBoundaries(
    const v1::TraceDirectedBoundariesRequest& request) const {
  return connection_->Call(&Stub::TraceDirectedBoundaries, request);
}

absl::Status Client::ExportJobs(const v1::ExportJobsRequest& request,
                                const Receiver<v1::FileChunk>& on_chunk) const {
  return connection_->Stream(&Stub::PrepareAsyncExportJobs, request, on_chunk);
}

absl::StatusOr<v1::ImportJobsResponse> Client::ImportJobs(const ByteSource& file,
                                                          bool restore) const {
  return connection_->Import(file, restore);
}

absl::Status Client::CheckStore(const Receiver<v1::CheckStoreResponse>& on_job) const {
  return connection_->Stream(&Stub::PrepareAsyncCheckStore, v1::CheckStoreRequest(), on_job);
}

}  // namespace permea
