// The calls on models and their histograms.
#ifndef PERMEA_SERVER_RPC_MODEL_CALLS_H_
#define PERMEA_SERVER_RPC_MODEL_CALLS_H_

#include "absl/status/statusor.h"
#include "permea/v1/model.pb.h"
#include "server/manager/job_manager.h"
#include "server/query/histograms.h"
#include "server/transport/chunks.h"

namespace permea::server {

absl::StatusOr<v1::ListModelsResponse> HandleListModels(const JobCatalog& jobs,
                                                        const v1::ListModelsRequest& request);
absl::StatusOr<v1::Model> HandleGetModel(const JobCatalog& jobs, const v1::ModelSpec& spec);
absl::StatusOr<v1::DeleteModelResponse> HandleDeleteModel(JobManager& jobs,
                                                          const v1::DeleteModelRequest& request);
ChunksOr<v1::HistogramChunk> HandleReadHistogram(Histograms& histograms,
                                                 const v1::ReadHistogramRequest& request,
                                                 const StopFlag& stop);

}  // namespace permea::server

#endif  // PERMEA_SERVER_RPC_MODEL_CALLS_H_
