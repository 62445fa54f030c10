// The calls on jobs that need more than one method of JobQueue.
#ifndef PERMEA_SERVER_RPC_JOB_CALLS_H_
#define PERMEA_SERVER_RPC_JOB_CALLS_H_

#include "absl/status/statusor.h"
#include "permea/v1/job.pb.h"
#include "server/manager/job_manager.h"

namespace permea::server {

absl::StatusOr<v1::ListJobsResponse> HandleListJobs(const JobQueue& jobs,
                                                    const v1::ListJobsRequest& request);

}  // namespace permea::server

#endif  // PERMEA_SERVER_RPC_JOB_CALLS_H_
