// The store's errors, each with its cause and its remedy.
#ifndef PERMEA_SERVER_STORE_FAILURES_H_
#define PERMEA_SERVER_STORE_FAILURES_H_

#include <string>

#include "absl/status/status.h"

namespace rocksdb {
class Status;
}

namespace permea::server {

// These translate the outcome of a write. It is kResourceExhausted if, and only if, the disk or the
// user's share of it is full, or the process may open no more files. Either can pass.
absl::Status WriteOutcome(const std::string& directory, const rocksdb::Status& status);
absl::Status WriteOutcome(const std::string& directory, const std::string& path, int error_number);

// Translates the outcome of a read. A failure is kDataLoss unless the system refused it. The
// message is only the cause.
absl::Status ReadOutcome(const rocksdb::Status& status);

// These two say which file a failed read was of, and what that means to the user.
// The index is all that the store has beside its checkpoints, and no job is served without it.
absl::Status IndexFailure(const std::string& path, const absl::Status& cause);
absl::Status CheckpointFailure(uint64_t job, const std::string& path, const absl::Status& cause);

}  // namespace permea::server

#endif  // PERMEA_SERVER_STORE_FAILURES_H_
