// Takes the jobs of a .permea file into a store.
#ifndef PERMEA_SERVER_MANAGER_IMPORTING_H_
#define PERMEA_SERVER_MANAGER_IMPORTING_H_

#include <istream>

#include "absl/status/statusor.h"
#include "core/model/stop_flag.h"
#include "permea/v1/store.pb.h"
#include "server/manager/job_manager.h"

namespace permea::server {

// Does what the API's ImportJobs says. It holds one tally in memory at a time.
absl::StatusOr<v1::ImportJobsResponse> ImportJobs(JobManager& jobs, std::istream& file,
                                                  bool restore, const StopFlag& stop);

}  // namespace permea::server

#endif  // PERMEA_SERVER_MANAGER_IMPORTING_H_
