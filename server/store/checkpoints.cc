#include "server/store/checkpoints.h"

#include "core/base/status_macros.h"
#include "server/store/failures.h"

namespace permea::server {
namespace {

// No machine could have sampled a larger tally.
constexpr size_t kLargestTallyBytes = size_t{1} << 40;

template <typename Decode>
auto DecodeFrom(const CheckpointTable& table, Decode decode) -> decltype(decode(ChunkSource())) {
  decltype(decode(ChunkSource())) decoded;
  const absl::Status status = ReadTable(table.path, [&](const ChunkSource& source) {
    decoded = decode(source);
    return decoded.status();
  });
  if (!status.ok()) return CheckpointFailure(table.key.job, table.path, status);
  return decoded;
}

}  // namespace

absl::StatusOr<StagedTable> StageCheckpoint(const DataDirectory& directory, const FileKey& key,
                                            const store::JobRecord& record,
                                            const PartEncoder& encode) {
  return StagedTable::Write(directory, [&](rocksdb::SstFileWriter& writer) {
    const ChunkSink sink = [&](const std::string& chunk_key, absl::string_view chunk) {
      return WriteOutcome(directory.path(), writer.Put(chunk_key, {chunk.data(), chunk.size()}));
    };
    const absl::Status status = encode(key, sink);
    return status.ok() ? sink(RecordCopyKey(key), record.SerializeAsString()) : status;
  });
}

absl::StatusOr<std::string> ReadStateFrom(const CheckpointTable& table) {
  return DecodeFrom(table,
                    [&](const ChunkSource& source) { return DecodeState(table.key, source); });
}

absl::StatusOr<Tally> ReadTallyFrom(const CheckpointTable& table, int length) {
  return DecodeFrom(table, [&](const ChunkSource& source) {
    return DecodeTally(table.key, length, kLargestTallyBytes, source);
  });
}

absl::StatusOr<store::JobRecord> ReadRecordFrom(const CheckpointTable& table) {
  return DecodeFrom(table, [&](const ChunkSource& source) -> absl::StatusOr<store::JobRecord> {
    PERMEA_ASSIGN_OR_RETURN(const absl::string_view bytes, source(RecordCopyKey(table.key)));
    store::JobRecord record;
    if (record.ParseFromArray(bytes.data(), bytes.size())) return record;
    return absl::DataLossError("its record cannot be parsed");
  });
}

}  // namespace permea::server
