// Internal to this folder: the RocksDB database behind a Store, and its index of checkpoint files.
#ifndef PERMEA_SERVER_STORE_DATABASE_H_
#define PERMEA_SERVER_STORE_DATABASE_H_

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "rocksdb/db.h"
#include "server/store/arrays.h"
#include "server/store/data_directory.h"
#include "server/store/keys.h"
#include "server/store/store.h"

namespace permea::server {

using FileIndex = std::map<std::pair<uint64_t, CheckpointPart>, FileKey>;

// A table file in the staging folder, which is removed with this object.
class StagedTable {
 public:
  StagedTable(std::string path, FileKey key) : path_(std::move(path)), key_(std::move(key)) {}
  ~StagedTable();
  StagedTable(const StagedTable&) = delete;
  StagedTable& operator=(const StagedTable&) = delete;

  const std::string& path() const { return path_; }
  const FileKey& key() const { return key_; }

 private:
  std::string path_;
  FileKey key_;
};

class Database {
 public:
  using Encoder = std::function<absl::Status(const FileKey&, const ChunkSink&)>;

  // What one atomic step does.
  struct Change {
    std::vector<const JobRecord*> records;
    std::vector<const StagedTable*> tables;
    std::vector<uint64_t> deleted_jobs;
  };

  // Checkpoint files, which stay readable even if later ones supersede them.
  struct View {
    std::vector<JobRecord> jobs;
    FileIndex files;
    std::unique_ptr<rocksdb::Iterator> chunks;
  };

  explicit Database(std::unique_ptr<DataDirectory> directory) : directory_(std::move(directory)) {}
  ~Database();
  absl::Status Open();

  const DataDirectory& directory() const { return *directory_; }

  absl::StatusOr<std::vector<JobRecord>> ReadJobs() const;
  absl::Status AddJob(JobRecord& record);
  absl::Status SaveRecord(const JobRecord& record);
  absl::Status DeleteJobs(const std::vector<uint64_t>& numbers);

  // Numbers the record as Arrivals::Stage() says, and returns the highest number before that.
  absl::StatusOr<uint64_t> Reserve(JobRecord& record);
  // Takes back a reservation, unless a later number has been given.
  void Release(uint64_t number, uint64_t highest_before);

  // Writes the next file of this part of the job.
  absl::StatusOr<std::unique_ptr<StagedTable>> Stage(const JobRecord& record, CheckpointPart part,
                                                     const Encoder& encode) const;
  absl::Status Ingest(const Change& change);

  // Without records.
  View ViewOf(uint64_t job) const;
  absl::StatusOr<View> ViewOfAll() const;
  absl::StatusOr<std::string> ReadState(const View& view, uint64_t job) const;
  absl::StatusOr<Tally> ReadTally(const View& view, uint64_t job, int length) const;

 private:
  static constexpr int kRecords = 0;
  static constexpr int kCheckpoints = 1;

  absl::Status Damaged(absl::string_view cause) const;
  absl::Status Explain(const rocksdb::Status& status) const;
  ChunkSource ChunksIn(const View& view, uint64_t job) const;
  absl::Status IndexFiles();

  // These require the lock.
  absl::Status WriteRecords(const std::string& path, const Change& change) const;
  void Adopt(FileKey file);
  void Discard(FileKey file);
  void DiscardFilesOf(uint64_t job);

  const std::unique_ptr<DataDirectory> directory_;
  std::unique_ptr<rocksdb::DB> db_;
  std::vector<rocksdb::ColumnFamilyHandle*> families_;

  mutable std::mutex mutex_;
  uint64_t last_job_ = 0;
  FileIndex files_;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_STORE_DATABASE_H_
