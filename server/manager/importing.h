// Takes the jobs of a .permea file into a store. The file is trusted no more than a request is.
#ifndef PERMEA_SERVER_MANAGER_IMPORTING_H_
#define PERMEA_SERVER_MANAGER_IMPORTING_H_

#include <istream>
#include <string>

#include "absl/status/statusor.h"
#include "core/model/stop_flag.h"
#include "permea/v1/store.pb.h"
#include "server/archive/archive.h"
#include "server/manager/job_manager.h"

namespace permea::server {

// As the API's ImportJobs says. It holds one tally in memory at a time.
absl::StatusOr<v1::ImportJobsResponse> ImportJobs(JobQueue& queue, std::istream& file, bool restore,
                                                  const StopFlag& stop);

// The job of a file that holds a finished guide and nothing else.
absl::StatusOr<ArchiveReader::Job> ReadGuideFile(const std::string& bytes);

// The record that a request describes, with the state of its guide if it brings one.
absl::StatusOr<ArchiveReader::Job> RequestedJob(const v1::CreateJobRequest& request);

}  // namespace permea::server

#endif  // PERMEA_SERVER_MANAGER_IMPORTING_H_
