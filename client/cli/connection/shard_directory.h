// Where a shard computes if it is given no --data.
#ifndef PERMEA_CLIENT_CLI_CONNECTION_SHARD_DIRECTORY_H_
#define PERMEA_CLIENT_CLI_CONNECTION_SHARD_DIRECTORY_H_

#include <string>

#include "absl/status/statusor.h"
#include "permea/v1/job.pb.h"

namespace permea::cli {

// Returns "permea-shard-STREAM-DIGEST", where the digest names the work, so that the same command
// finds it again and no other work ever does. A folder with the name that the first release gives,
// "permea-shard-STREAM", is taken instead if it holds this work.
absl::StatusOr<std::string> UsualShardDirectory(const v1::CreateJobRequest& request);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_CONNECTION_SHARD_DIRECTORY_H_
