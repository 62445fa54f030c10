// The flags that describe a job, and their proto form.
#ifndef PERMEA_CLIENT_CLI_FLAGS_JOB_FLAGS_H_
#define PERMEA_CLIENT_CLI_FLAGS_JOB_FLAGS_H_

#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "client/cli/input/command.h"
#include "permea/v1/job.pb.h"

namespace permea::cli {

Flag ThreadsFlag();
Flag LengthFlag();
Flag StreamFlag();
Flag GuideFlag();

// Adds the flags of a budget to a command's own.
std::vector<Flag> WithBudgetFlags(std::vector<Flag> flags);
// Adds the flags for the model. It adds those of the weights too, which no job takes, so that
// ReadJobRequest() can say where they belong.
std::vector<Flag> WithJobFlags(std::vector<Flag> own);
// Adds the flags for the model, length, focus, kept lengths, seed and threads.
std::vector<Flag> WithSamplingFlags(const std::vector<Flag>& own);

absl::StatusOr<std::optional<v1::Budget>> ReadBudget(const Arguments& arguments);

// Builds a request from whichever of these flags were given, with a new request id.
absl::StatusOr<v1::CreateJobRequest> ReadJobRequest(
    const Arguments& arguments, v1::JobSpec::Method method = v1::JobSpec::METHOD_UNSPECIFIED);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_FLAGS_JOB_FLAGS_H_
