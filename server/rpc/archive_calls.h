// The calls that move .permea files.
#ifndef PERMEA_SERVER_RPC_ARCHIVE_CALLS_H_
#define PERMEA_SERVER_RPC_ARCHIVE_CALLS_H_

#include <memory>

#include "permea/v1/store.pb.h"
#include "server/manager/job_manager.h"
#include "server/transport/chunks.h"

namespace permea::server {

ChunksOr<v1::FileChunk> HandleExportJobs(JobManager& jobs, const v1::ExportJobsRequest& request);

std::unique_ptr<Upload<v1::ImportJobsRequest, v1::ImportJobsResponse>> HandleImportJobs(
    JobManager& jobs);

}  // namespace permea::server

#endif  // PERMEA_SERVER_RPC_ARCHIVE_CALLS_H_
