// Waiting for a job, through Ctrl-C and through changes of the process that serves it.
#ifndef PERMEA_CLIENT_CLI_REPORT_FOLLOW_JOB_H_
#define PERMEA_CLIENT_CLI_REPORT_FOLLOW_JOB_H_

#include <string>

#include "absl/status/statusor.h"
#include "client/cli/connection/invocation.h"

namespace permea::cli {

enum class Follower {
  kOnlooker,  // Ctrl-C leaves the job running
  kOwner,     // Ctrl-C stops the job; if its local server goes, the job is resumed
};

// Shows progress, and prints the job as it stopped. Fails unless it succeeded, saying how to go on.
absl::Status FollowJob(Invocation& invocation, const std::string& id, Follower follower);

// Continues a job with the budget that it has.
absl::Status Resume(Service& service, const std::string& id);

// These declare and read the ID argument.
Flag JobIdFlag();
absl::StatusOr<std::string> ReadJobId(const Arguments& arguments);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_REPORT_FOLLOW_JOB_H_
