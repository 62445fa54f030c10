// Which numbers have been given to jobs, and which table holds each part of each job.
//
// Tables never change, so they are read with no lock, by whoever holds a pointer to one. A table
// that has been superseded stays on the disk until the first write after its last reader has gone.
// Any thread may call.
#ifndef PERMEA_SERVER_STORE_TABLE_INDEX_H_
#define PERMEA_SERVER_STORE_TABLE_INDEX_H_

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/mutex.h"
#include "server/store/database.h"

namespace permea::server {

class TableIndex {
 public:
  using HeldTable = std::shared_ptr<const CheckpointTable>;
  using Tables = std::map<std::pair<uint64_t, CheckpointPart>, HeldTable>;
  struct View {
    std::vector<store::JobRecord> jobs;
    Tables tables;
  };

  static absl::StatusOr<std::unique_ptr<TableIndex>> Open(const std::string& path,
                                                          const WaitNotice& notice = nullptr);

  const DataDirectory& directory() const { return *directory_; }

  absl::StatusOr<View> ViewOfAll();
  Tables TablesOf(uint64_t job) const;
  // Fails as Open() would, were the store to be opened now.
  absl::Status Verify() const;

  // Numbers the record as StagedJobs::Stage() says, and returns the highest number before that.
  absl::StatusOr<uint64_t> Reserve(store::JobRecord& record);
  // Takes back a reservation, unless it was committed or a later number has been given.
  void Release(uint64_t number, uint64_t highest_before);

  // Writes the next table of this part of the job.
  absl::StatusOr<StagedTable> Stage(const store::JobRecord& record, CheckpointPart part,
                                    const PartEncoder& encode) const;
  absl::Status Commit(const Database::Change& change);
  // Succeeds on a full disk too, if the jobs hold enough room to note that they are gone.
  absl::Status Delete(const std::vector<uint64_t>& jobs);

 private:
  TableIndex(std::unique_ptr<DataDirectory> directory, std::unique_ptr<Database> database);
  absl::Status Load();

  absl::Status Apply(const Database::Change& change) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  // Gives the store the oldest format that its jobs allow.
  void LowerFormat() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  absl::Status AdoptTablesOf(const Database::Change& change) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Adopt(CheckpointTable table) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void DiscardUnread() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  // Empties their tables, if nobody reads them and if that frees enough.
  bool MakeRoomFrom(const std::vector<uint64_t>& jobs) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  const std::unique_ptr<DataDirectory> directory_;
  mutable Mutex mutex_;
  const std::unique_ptr<Database> database_ ABSL_PT_GUARDED_BY(mutex_);
  uint64_t last_job_ ABSL_GUARDED_BY(mutex_);
  Tables tables_ ABSL_GUARDED_BY(mutex_);
  std::vector<HeldTable> superseded_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_STORE_TABLE_INDEX_H_
