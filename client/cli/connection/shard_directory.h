// Where a shard computes if it is given no --data.
#ifndef PERMEA_CLIENT_CLI_CONNECTION_SHARD_DIRECTORY_H_
#define PERMEA_CLIENT_CLI_CONNECTION_SHARD_DIRECTORY_H_

#include <string>

#include "absl/status/statusor.h"
#include "permea/v1/job.pb.h"

namespace permea::cli {

// "permea-shard-STREAM-DIGEST", where the digest names the work, so that the same command finds it
// again and no other work ever does. The first release used "permea-shard-STREAM", which is taken
// if it holds this work.
absl::StatusOr<std::string> UsualShardDirectory(const v1::CreateJobRequest& request);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_CONNECTION_SHARD_DIRECTORY_H_
