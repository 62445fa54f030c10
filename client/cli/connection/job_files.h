// .permea files between the user's disk and a service. Only the service looks inside them.
#ifndef PERMEA_CLIENT_CLI_CONNECTION_JOB_FILES_H_
#define PERMEA_CLIENT_CLI_CONNECTION_JOB_FILES_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "client/cli/connection/service.h"
#include "client/cli/input/command.h"
#include "client/cli/output/sink.h"

namespace permea::cli {

inline constexpr const char* kJobFileExtension = ".permea";

// Reads --output, which must name a .permea file in a place that can be written.
absl::StatusOr<std::string> ReadJobFilePath(const Arguments& arguments);

// The file is whole, and has yet to be committed.
absl::StatusOr<std::unique_ptr<WholeFile>> FetchJobs(Service& service,
                                                     const v1::ExportJobsRequest& request,
                                                     const std::string& path);

// The file appears only when it is whole.
absl::Status SaveJobs(Service& service, const v1::ExportJobsRequest& request,
                      const std::string& path);

// A refusal does not name the file.
absl::StatusOr<v1::ImportJobsResponse> LoadJobs(Service& service, const std::string& path,
                                                bool restore = false);

absl::StatusOr<std::string> ReadGuide(const std::string& path);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_CONNECTION_JOB_FILES_H_
