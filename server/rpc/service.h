// Joins each call of the API to its handler, and says on which threads that runs. Who may make a
// call is settled before it gets here, in server/access/policy.cc.
#ifndef PERMEA_SERVER_RPC_SERVICE_H_
#define PERMEA_SERVER_RPC_SERVICE_H_

#include "permea/v1/service.grpc.pb.h"
#include "server/manager/job_manager.h"
#include "server/query/histograms.h"
#include "server/rpc/archive_calls.h"
#include "server/rpc/check_calls.h"
#include "server/rpc/critical_calls.h"
#include "server/rpc/directed_calls.h"
#include "server/rpc/job_calls.h"
#include "server/rpc/lookup_calls.h"
#include "server/rpc/model_calls.h"
#include "server/rpc/query_calls.h"
#include "server/rpc/walk_calls.h"
#include "server/specs/description.h"
#include "server/transport/dispatcher.h"
#include "server/transport/reactors.h"

namespace permea::server {

// gRPC keeps a call's request and response alive until its reactor is done.
class Service final : public v1::Permea::CallbackService {
 public:
  Service(JobManager& jobs, Histograms& histograms, Dispatcher& dispatcher)
      : jobs_(jobs), catalog_(jobs.catalog()), histograms_(histograms), dispatcher_(dispatcher) {}

 private:
  using Context = grpc::CallbackServerContext;
  using Unary = grpc::ServerUnaryReactor;
  template <typename Response>
  using Stream = grpc::ServerWriteReactor<Response>;

  IncomingCall Incoming(const char* method, const google::protobuf::Message* request) const {
    return {dispatcher_, method, request};
  }

  Unary* Describe(Context*, const v1::DescribeRequest* request,
                  v1::Description* response) override {
    return new UnaryReactor(
        Incoming(__func__, request), WorkKind::kQuick, response,
        [](const StopFlag&) { return absl::StatusOr<v1::Description>(server::Describe()); });
  }

  Unary* CreateJob(Context*, const v1::CreateJobRequest* request, v1::Job* response) override {
    return new UnaryReactor(Incoming(__func__, request), WorkKind::kStoring, response,
                            [=, this](const StopFlag&) { return jobs_.Create(*request); });
  }

  Unary* GetJob(Context*, const v1::GetJobRequest* request, v1::Job* response) override {
    return new UnaryReactor(Incoming(__func__, request), WorkKind::kQuick, response,
                            [=, this](const StopFlag&) { return catalog_.Get(request->id()); });
  }

  Unary* ListJobs(Context*, const v1::ListJobsRequest* request,
                  v1::ListJobsResponse* response) override {
    return new UnaryReactor(
        Incoming(__func__, request), WorkKind::kQuick, response,
        [=, this](const StopFlag&) { return HandleListJobs(catalog_, *request); });
  }

  Stream<v1::Job>* WatchJob(Context*, const v1::WatchJobRequest* request) override {
    return new WatchReactor(Incoming(__func__, request), catalog_, request->id());
  }

  Unary* CancelJob(Context*, const v1::CancelJobRequest* request, v1::Job* response) override {
    return new UnaryReactor(Incoming(__func__, request), WorkKind::kStoring, response,
                            [=, this](const StopFlag&) { return jobs_.Cancel(request->id()); });
  }

  Unary* ResumeJob(Context*, const v1::ResumeJobRequest* request, v1::Job* response) override {
    return new UnaryReactor(Incoming(__func__, request), WorkKind::kStoring, response,
                            [=, this](const StopFlag&) { return jobs_.Resume(*request); });
  }

  Unary* DeleteJob(Context*, const v1::DeleteJobRequest* request, v1::Job* response) override {
    return new UnaryReactor(Incoming(__func__, request), WorkKind::kStoring, response,
                            [=, this](const StopFlag&) { return jobs_.DeleteJob(request->id()); });
  }

  Unary* ListModels(Context*, const v1::ListModelsRequest* request,
                    v1::ListModelsResponse* response) override {
    return new UnaryReactor(
        Incoming(__func__, request), WorkKind::kQuick, response,
        [=, this](const StopFlag&) { return HandleListModels(catalog_, *request); });
  }

  Unary* GetModel(Context*, const v1::ModelSpec* request, v1::Model* response) override {
    return new UnaryReactor(
        Incoming(__func__, request), WorkKind::kQuick, response,
        [=, this](const StopFlag&) { return HandleGetModel(catalog_, *request); });
  }

  Unary* FindModels(Context*, const v1::FindModelsRequest* request,
                    v1::FindModelsResponse* response) override {
    return new UnaryReactor(
        Incoming(__func__, request), WorkKind::kQuick, response,
        [=, this](const StopFlag&) { return HandleFindModels(catalog_, *request); });
  }

  Unary* DeleteModel(Context*, const v1::DeleteModelRequest* request,
                     v1::DeleteModelResponse* response) override {
    return new UnaryReactor(
        Incoming(__func__, request), WorkKind::kStoring, response,
        [=, this](const StopFlag&) { return HandleDeleteModel(jobs_, *request); });
  }

  Stream<v1::HistogramChunk>* ReadHistogram(Context*,
                                            const v1::ReadHistogramRequest* request) override {
    return new StreamReactor<v1::HistogramChunk>(
        Incoming(__func__, request), [=, this](const StopFlag& stop) {
          return HandleReadHistogram(histograms_, *request, stop);
        });
  }

  Stream<v1::QueryResponse>* Query(Context*, const v1::QueryRequest* request) override {
    return new StreamReactor<v1::QueryResponse>(
        Incoming(__func__, request),
        [=, this](const StopFlag&) { return HandleQuery(histograms_, *request); });
  }

  Stream<v1::FindCriticalPointsResponse>* FindCriticalPoints(
      Context*, const v1::FindCriticalPointsRequest* request) override {
    return new StreamReactor<v1::FindCriticalPointsResponse>(
        Incoming(__func__, request), [=, this](const StopFlag&) {
          return HandleFindCriticalPoints(catalog_, histograms_, *request);
        });
  }

  Stream<v1::DrawWalksResponse>* DrawWalks(Context*, const v1::DrawWalksRequest* request) override {
    return new StreamReactor<v1::DrawWalksResponse>(
        Incoming(__func__, request), [=, this](const StopFlag& stop) {
          return HandleDrawWalks(catalog_, histograms_, last_walk_source_, *request, stop);
        });
  }

  Unary* TraceDirectedBoundaries(Context*, const v1::TraceDirectedBoundariesRequest* request,
                                 v1::TraceDirectedBoundariesResponse* response) override {
    return new UnaryReactor(
        Incoming(__func__, request), WorkKind::kComputing, response,
        [=](const StopFlag&) { return HandleTraceDirectedBoundaries(*request); });
  }

  Stream<v1::FileChunk>* ExportJobs(Context*, const v1::ExportJobsRequest* request) override {
    return new StreamReactor<v1::FileChunk>(
        Incoming(__func__, request),
        [=, this](const StopFlag&) { return HandleExportJobs(jobs_, *request); });
  }

  grpc::ServerReadReactor<v1::ImportJobsRequest>* ImportJobs(
      Context*, v1::ImportJobsResponse* response) override {
    return new UploadReactor({dispatcher_, __func__}, response, HandleImportJobs(jobs_));
  }

  Stream<v1::CheckStoreResponse>* CheckStore(Context*,
                                             const v1::CheckStoreRequest* request) override {
    return new StreamReactor<v1::CheckStoreResponse>(
        Incoming(__func__, request),
        [this](const StopFlag&) { return HandleCheckStore(catalog_); });
  }

  JobManager& jobs_;
  const JobCatalog& catalog_;
  Histograms& histograms_;
  Dispatcher& dispatcher_;
  LastWalkSource last_walk_source_;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_RPC_SERVICE_H_
