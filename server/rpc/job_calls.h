// The calls on jobs that need more than one lookup in the catalog.
#ifndef PERMEA_SERVER_RPC_JOB_CALLS_H_
#define PERMEA_SERVER_RPC_JOB_CALLS_H_

#include "absl/status/statusor.h"
#include "permea/v1/job.pb.h"
#include "server/catalog/job_catalog.h"

namespace permea::server {

absl::StatusOr<v1::ListJobsResponse> HandleListJobs(const JobCatalog& jobs,
                                                    const v1::ListJobsRequest& request);

}  // namespace permea::server

#endif  // PERMEA_SERVER_RPC_JOB_CALLS_H_
