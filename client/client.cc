#include "client/client.h"

#include <random>

#include "absl/strings/str_format.h"
#include "client/connection.h"
#include "core/base/status_macros.h"
#include "google/protobuf/util/message_differencer.h"

namespace permea {
namespace {

using Stub = v1::Permea::Stub;

// The first released server returns an active job as it is, whatever was asked.
absl::StatusOr<v1::Job> IfAsAsked(absl::StatusOr<v1::Job> job, const v1::Budget& budget,
                                  std::optional<int> threads) {
  if (!job.ok() || !IsActive(*job)) return job;
  const v1::JobSpec& spec = job->spec();
  if ((budget.ByteSizeLong() == 0 ||
       google::protobuf::util::MessageDifferencer::Equals(budget, spec.budget())) &&
      threads.value_or(spec.threads()) == spec.threads()) {
    return job;
  }
  return absl::FailedPreconditionError(
      "job " + job->id() +
      " keeps its budget and threads, because the server is too old to change a job that is "
      "running; cancel the job first");
}

}  // namespace

std::string NewRequestId() {
  std::random_device entropy;
  return absl::StrFormat("%08x%08x%08x%08x", entropy(), entropy(), entropy(), entropy());
}

bool IsActive(const v1::Job& job) {
  return job.state() == v1::Job::STATE_QUEUED || job.state() == v1::Job::STATE_RUNNING;
}

Client::Client(std::shared_ptr<const Connection> connection) : connection_(std::move(connection)) {}

absl::StatusOr<Client> Client::Connect(const std::string& address, ClientOptions options) {
  PERMEA_ASSIGN_OR_RETURN(auto channel, client::Channel::Open(address, options));
  auto connection = std::make_shared<const Connection>(std::move(channel), std::move(options));
  PERMEA_RETURN_IF_ERROR(connection->WaitUntilReady());
  return Client(std::move(connection));
}

Client Client::WithToken(std::string token) const {
  auto changed = std::make_shared<Connection>(*connection_);
  changed->options().token = std::move(token);
  return Client(std::move(changed));
}

Client Client::WithStop(std::function<bool()> should_stop) const {
  auto changed = std::make_shared<Connection>(*connection_);
  changed->options().should_stop = std::move(should_stop);
  return Client(std::move(changed));
}

std::shared_ptr<grpc::Channel> Client::channel() const { return connection_->channel(); }

absl::Status Client::CheckHealth() const { return connection_->CheckHealth(); }

absl::StatusOr<v1::Description> Client::Describe() const {
  return connection_->Call(&Stub::Describe, v1::DescribeRequest());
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
  absl::StatusOr<v1::Job> job = connection_->Call(&Stub::CreateJob, request);
  if (!request.resume_existing()) return job;
  return IfAsAsked(std::move(job), request.spec().budget(), request.spec().threads());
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
  PERMEA_RETURN_IF_ERROR(connection_->Stream(&Stub::PrepareAsyncWatchJob, request, remember));
  return latest;
}

absl::StatusOr<v1::Job> Client::CancelJob(const std::string& id) const {
  v1::CancelJobRequest request;
  request.set_id(id);
  return connection_->Call(&Stub::CancelJob, request);
}

absl::StatusOr<v1::Job> Client::ResumeJob(const v1::ResumeJobRequest& request) const {
  return IfAsAsked(connection_->Call(&Stub::ResumeJob, request), request.budget(),
                   request.has_threads() ? std::optional(request.threads()) : std::nullopt);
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

absl::StatusOr<v1::FindModelsResponse> Client::FindModels(
    const v1::FindModelsRequest& request) const {
  return connection_->Call(&Stub::FindModels, request);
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
  PERMEA_RETURN_IF_ERROR(Query(request, [&](const v1::QueryResponse& response) {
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

absl::Status Client::DrawWalks(const v1::DrawWalksRequest& request,
                               const Receiver<v1::DrawWalksResponse>& on_walks) const {
  return connection_->Stream(&Stub::PrepareAsyncDrawWalks, request, on_walks);
}

absl::StatusOr<v1::TraceDirectedBoundariesResponse> Client::TraceDirectedBoundaries(
    const v1::TraceDirectedBoundariesRequest& request) const {
  return connection_->Call(&Stub::TraceDirectedBoundaries, request);
}

absl::Status Client::ExportJobs(const v1::ExportJobsRequest& request,
                                const Receiver<v1::FileChunk>& on_chunk) const {
  // A server of release 0.1.0 would pass over the lengths. It is the only one that lacks Describe.
  if (!request.lengths().empty() && absl::IsUnimplemented(Describe().status())) {
    return absl::UnimplementedError(
        "the server is too old to export chosen lengths; upgrade it, or export whole jobs");
  }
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
