// The RocksDB database of a data directory: the jobs' records, and the list of their tables.
//
// Every write is an ingestion of table files, so the MANIFEST is the only log, and nothing happens
// in the background. The database is open for reading alone until the first write, and again after
// one has failed. So it can be read on a full disk, and damage is found before RocksDB tidies away
// the files that it no longer knows.
//
// One thread calls at a time.
#ifndef PERMEA_SERVER_STORE_DATABASE_H_
#define PERMEA_SERVER_STORE_DATABASE_H_

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/store/checkpoints.h"
#include "server/store/connection.h"
#include "server/store/data_directory.h"
#include "server/store/receipt.h"

namespace permea::server {

class Database {
 public:
  struct Change {
    std::vector<const store::JobRecord*> records;
    std::vector<StagedTable> checkpoints;
    std::vector<uint64_t> deleted_jobs;
  };

  // Makes an empty database, or finishes making it.
  static absl::Status Create(const DataDirectory& directory);
  // Changes no file. Any number may be open at once, if only one of them writes.
  static absl::StatusOr<std::unique_ptr<Database>> Open(const DataDirectory& directory);

  ~Database();

  // Returns the highest number that a job has ever had.
  uint64_t last_job() const { return receipt_.last_job; }
  absl::StatusOr<Records> ReadRecords();
  absl::StatusOr<std::vector<CheckpointTable>> ListTables();

  // Writes all of the change or nothing. It is on the disk when the call returns.
  absl::Status Commit(const Change& change);
  absl::Status Discard(const std::vector<FileKey>& tables);

 private:
  explicit Database(const DataDirectory& directory) : directory_(directory) {}

  absl::Status EnsureReadable();
  absl::Status EnsureWritable();
  absl::Status Write(const std::function<rocksdb::Status(Connection&)>& write);
  absl::StatusOr<StagedTable> StageRecords(const Change& change, const Receipt& receipt) const;

  const DataDirectory& directory_;
  std::unique_ptr<Connection> connection_;
  Receipt receipt_;  // as the database has it
  std::optional<bool> has_hard_links_;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_STORE_DATABASE_H_
