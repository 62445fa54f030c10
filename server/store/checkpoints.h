// The tables of a checkpoint. Each holds one part, and then a copy of the job's record as it was
// at that checkpoint, from which a damaged store can be rebuilt.
#ifndef PERMEA_SERVER_STORE_CHECKPOINTS_H_
#define PERMEA_SERVER_STORE_CHECKPOINTS_H_

#include <functional>
#include <string>

#include "absl/status/statusor.h"
#include "core/histogram/tally.h"
#include "server/store/keys.h"
#include "server/store/records.pb.h"
#include "server/store/tables.h"

namespace permea::server {

struct CheckpointTable {
  FileKey key;
  std::string path;
};

using PartEncoder = std::function<absl::Status(const FileKey&, const ChunkSink&)>;

absl::StatusOr<StagedTable> StageCheckpoint(const DataDirectory& directory, const FileKey& key,
                                            const store::JobRecord& record,
                                            const PartEncoder& encode);

// A failure names the job and the file.
absl::StatusOr<std::string> ReadStateFrom(const CheckpointTable& table);
absl::StatusOr<Tally> ReadTallyFrom(const CheckpointTable& table, int length);
absl::StatusOr<store::JobRecord> ReadRecordFrom(const CheckpointTable& table);

}  // namespace permea::server

#endif  // PERMEA_SERVER_STORE_CHECKPOINTS_H_
