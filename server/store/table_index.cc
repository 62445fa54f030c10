#include "server/store/table_index.h"

#include <algorithm>
#include <filesystem>
#include <set>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/store/failures.h"

namespace permea::server {
namespace {

// What RocksDB needs to open for writing and to take one small table, with some to spare.
constexpr uintmax_t kRoomToDelete = 128 << 10;

absl::Status Format(DataDirectory& directory) {
  // A crash while the store was being made leaves the same empty marker, but no receipt.
  if (ReadReceipt(directory).ok()) {
    return IndexFailure(directory.marker_path(), absl::DataLossError("it is empty"));
  }
  const absl::Status created = Database::Create(directory);
  return created.ok() ? directory.MarkFormatted() : created;
}

}  // namespace

absl::StatusOr<std::unique_ptr<TableIndex>> TableIndex::Open(const std::string& path,
                                                             const WaitNotice& notice) {
  PERMEA_ASSIGN_OR_RETURN(std::unique_ptr<DataDirectory> directory,
                          DataDirectory::Claim(path, DataDirectory::Purpose::kServing, notice));
  if (directory->fresh()) {
    PERMEA_RETURN_IF_ERROR(Format(*directory));
  }
  PERMEA_ASSIGN_OR_RETURN(std::unique_ptr<Database> database, Database::Open(*directory));
  std::unique_ptr<TableIndex> index(new TableIndex(std::move(directory), std::move(database)));
  PERMEA_RETURN_IF_ERROR(index->Load());
  return index;
}

TableIndex::TableIndex(std::unique_ptr<DataDirectory> directory, std::unique_ptr<Database> database)
    : directory_(std::move(directory)),
      database_(std::move(database)),
      last_job_(database_->last_job()) {}

// A crash can leave the tables of a deleted job, or two generations of one part.
absl::Status TableIndex::Load() {
  const MutexLock lock(mutex_);
  PERMEA_ASSIGN_OR_RETURN(const Records records, database_->ReadRecords());
  PERMEA_ASSIGN_OR_RETURN(std::vector<CheckpointTable> tables, database_->ListTables());
  for (CheckpointTable& table : tables) {
    if (records.contains(table.key.job)) {
      Adopt(std::move(table));
    } else {
      superseded_.push_back(std::make_shared<CheckpointTable>(std::move(table)));
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<TableIndex::View> TableIndex::ViewOfAll() {
  const MutexLock lock(mutex_);
  PERMEA_ASSIGN_OR_RETURN(Records records, database_->ReadRecords());
  View view{.tables = tables_};
  for (auto& [number, record] : records) view.jobs.push_back(std::move(record));
  return view;
}

TableIndex::Tables TableIndex::TablesOf(uint64_t job) const {
  const MutexLock lock(mutex_);
  return {tables_.lower_bound({job, kCheckpointParts.front()}),
          tables_.upper_bound({job, kCheckpointParts.back()})};
}

absl::Status TableIndex::Verify() const {
  const MutexLock lock(mutex_);
  PERMEA_RETURN_IF_ERROR(directory_->VerifyMarker());
  const absl::StatusOr<std::unique_ptr<Database>> reopened = Database::Open(*directory_);
  return reopened.ok() ? (*reopened)->ReadRecords().status() : reopened.status();
}

absl::StatusOr<uint64_t> TableIndex::Reserve(store::JobRecord& record) {
  const MutexLock lock(mutex_);
  if (record.number() == 0) record.set_number(last_job_ + 1);
  if (record.number() <= last_job_) {
    return absl::FailedPreconditionError(absl::StrCat(
        "this store has had a job ", record.number(),
        " already; restore into a new data directory, or import the backup into this one"));
  }
  record.mutable_job()->set_id(absl::StrCat(record.number()));
  return std::exchange(last_job_, record.number());
}

void TableIndex::Release(uint64_t number, uint64_t highest_before) {
  const MutexLock lock(mutex_);
  if (last_job_ == number && number > database_->last_job()) last_job_ = highest_before;
}

absl::StatusOr<StagedTable> TableIndex::Stage(const store::JobRecord& record, CheckpointPart part,
                                              const PartEncoder& encode) const {
  FileKey key{record.model_key(), record.number(), part, 1};
  for (const auto& [place, table] : TablesOf(record.number())) {
    if (place.second == part) key.generation = table->key.generation + 1;
  }
  return StageCheckpoint(*directory_, key, record, encode);
}

absl::Status TableIndex::Commit(const Database::Change& change) {
  const MutexLock lock(mutex_);
  // The marker comes first, so that an older program never meets a job that it takes for damage.
  for (const store::JobRecord* record : change.records) {
    if (FormatFor(*record) <= directory_->format()) continue;
    PERMEA_RETURN_IF_ERROR(directory_->CheckWritable());
    PERMEA_RETURN_IF_ERROR(directory_->MarkFormatted(FormatFor(*record)));
  }
  PERMEA_RETURN_IF_ERROR(Apply(change));
  // A whole job may have replaced the last extract.
  if (!change.deleted_jobs.empty()) LowerFormat();
  return absl::OkStatus();
}

absl::Status TableIndex::Delete(const std::vector<uint64_t>& jobs) {
  const MutexLock lock(mutex_);
  const Database::Change change{.deleted_jobs = jobs};
  const absl::Cleanup lowering = [this]() ABSL_NO_THREAD_SAFETY_ANALYSIS { LowerFormat(); };
  absl::Status status = Apply(change);
  if (!absl::IsResourceExhausted(status) || !MakeRoomFrom(jobs)) return status;
  if (status = Apply(change); status.ok()) return status;
  return {
      status.code(),
      absl::StrCat(status.message(),
                   ", and delete again: the samples are gone, but their jobs are still listed")};
}

void TableIndex::LowerFormat() {
  if (directory_->format() == kFirstFormat || directory_->read_only()) return;
  const absl::StatusOr<Records> records = database_->ReadRecords();
  if (!records.ok()) return;
  int format = kFirstFormat;
  for (const auto& [number, record] : *records) format = std::max(format, FormatFor(record));
  // If this fails, the store only stays closed to older programs.
  if (format < directory_->format()) directory_->MarkFormatted(format).IgnoreError();
}

absl::Status TableIndex::Apply(const Database::Change& change) {
  PERMEA_RETURN_IF_ERROR(database_->Commit(change));
  for (uint64_t job : change.deleted_jobs) {
    for (CheckpointPart part : kCheckpointParts) {
      if (auto table = tables_.extract({job, part})) superseded_.push_back(table.mapped());
    }
  }
  if (!change.checkpoints.empty()) {
    PERMEA_RETURN_IF_ERROR(AdoptTablesOf(change));
  }
  DiscardUnread();
  return absl::OkStatus();
}

// RocksDB names a table as it takes it.
absl::Status TableIndex::AdoptTablesOf(const Database::Change& change) {
  PERMEA_ASSIGN_OR_RETURN(std::vector<CheckpointTable> tables, database_->ListTables());
  std::set<uint64_t> jobs;
  for (const store::JobRecord* record : change.records) jobs.insert(record->number());
  for (CheckpointTable& table : tables) {
    if (!jobs.contains(table.key.job)) continue;
    const auto held = tables_.find({table.key.job, table.key.part});
    if (held == tables_.end() || held->second->key.generation < table.key.generation) {
      Adopt(std::move(table));
    }
  }
  return absl::OkStatus();
}

// Keeps the later of this table and the one that the job had.
void TableIndex::Adopt(CheckpointTable table) {
  HeldTable other = std::make_shared<CheckpointTable>(std::move(table));
  HeldTable& kept = tables_[{other->key.job, other->key.part}];
  if (kept == nullptr || kept->key.generation < other->key.generation) std::swap(kept, other);
  if (other != nullptr) superseded_.push_back(std::move(other));
}

// A failure only wastes room until the next write.
void TableIndex::DiscardUnread() {
  const auto unread = std::partition(superseded_.begin(), superseded_.end(),
                                     [](const HeldTable& table) { return table.use_count() > 1; });
  std::vector<FileKey> keys;
  for (auto at = unread; at != superseded_.end(); ++at) keys.push_back((*at)->key);
  if (!keys.empty() && database_->Discard(keys).ok()) superseded_.erase(unread, superseded_.end());
}

bool TableIndex::MakeRoomFrom(const std::vector<uint64_t>& jobs) {
  std::vector<std::string> paths;
  uintmax_t bytes = 0;
  std::error_code error;
  for (uint64_t job : jobs) {
    for (CheckpointPart part : kCheckpointParts) {
      const auto table = tables_.find({job, part});
      if (table == tables_.end()) continue;
      if (table->second.use_count() > 1) return false;
      const uintmax_t size = std::filesystem::file_size(table->second->path, error);
      if (error) continue;
      paths.push_back(table->second->path);
      bytes += size;
    }
  }
  if (bytes < kRoomToDelete) return false;
  for (const std::string& path : paths) std::filesystem::resize_file(path, 0, error);
  return true;
}

}  // namespace permea::server
