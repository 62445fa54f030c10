#include "server/store/database.h"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "rocksdb/convenience.h"
#include "server/store/failures.h"

namespace permea::server {
namespace {

// Each write adds a table of records. With this many they are merged into one.
constexpr size_t kMostRecordTables = 16;
constexpr size_t kMostUnmergedRecordTables = 48;

// Some cluster file systems have no hard links between folders. RocksDB then has to copy a table.
bool CanLink(const StagedTable& table, const std::string& folder) {
  const std::string trial = folder + "/link-trial";
  unlink(trial.c_str());
  const bool linked = link(table.path().c_str(), trial.c_str()) == 0;
  const bool refused = !linked && errno != ENOSPC && errno != EDQUOT;
  unlink(trial.c_str());
  return !refused;
}

rocksdb::IngestExternalFileArg Ingestion(rocksdb::ColumnFamilyHandle* family,
                                         const std::vector<StagedTable>& tables, bool by_link) {
  rocksdb::IngestExternalFileArg ingestion;
  ingestion.column_family = family;
  ingestion.options.move_files = by_link;
  ingestion.options.write_global_seqno = false;
  for (const StagedTable& table : tables) ingestion.external_files.push_back(table.path());
  return ingestion;
}

// RocksDB 8.9 and later keep the last level for ingestion, so the merged table goes in the level
// above. A table that an earlier build has put in the last level stays there, hidden by newer ones.
rocksdb::Status MergeRecordsIfDue(Connection& connection) {
  const int level = TableOptions().num_levels - 2;
  std::vector<std::string> names;
  rocksdb::ColumnFamilyMetaData metadata;
  connection.db().GetColumnFamilyMetaData(connection.records(), &metadata);
  for (int above = 0; above <= level; ++above) {
    for (const auto& table : metadata.levels[above].files) names.push_back(table.name);
  }
  if (metadata.file_count < kMostRecordTables) return rocksdb::Status::OK();
  rocksdb::CompactionOptions options;
  options.compression = TableOptions().compression;
  return connection.db().CompactFiles(options, names, level);
}

}  // namespace

absl::Status Database::Create(const DataDirectory& directory) {
  return Connection::Open(directory.database_folder(), Connection::Mode::kCreating).status();
}

absl::StatusOr<std::unique_ptr<Database>> Database::Open(const DataDirectory& directory) {
  std::unique_ptr<Database> database(new Database(directory));
  PERMEA_RETURN_IF_ERROR(database->EnsureReadable());
  return database;
}

Database::~Database() {
  // Closing removes the tables that RocksDB does not know, so the directory must still be ours.
  directory_.CheckWritable().IgnoreError();
}

absl::StatusOr<Records> Database::ReadRecords() {
  Records records;
  PERMEA_RETURN_IF_ERROR(EnsureReadable());
  PERMEA_RETURN_IF_ERROR(connection_->ReadRecords(records));
  return records;
}

absl::StatusOr<std::vector<CheckpointTable>> Database::ListTables() {
  PERMEA_RETURN_IF_ERROR(EnsureReadable());
  std::vector<CheckpointTable> tables;
  for (const auto& table : connection_->TablesOf(connection_->checkpoints())) {
    const std::string path = connection_->PathOf(table);
    const std::optional<FileKey> key = FileKey::Parse(table.smallestkey);
    if (!key.has_value()) return IndexFailure(path, absl::DataLossError("it is no checkpoint"));
    tables.push_back({*key, path});
  }
  return tables;
}

absl::Status Database::Commit(const Change& change) {
  PERMEA_RETURN_IF_ERROR(EnsureReadable());
  Receipt next = {receipt_.writes + 1, receipt_.last_job};
  for (const store::JobRecord* record : change.records) {
    next.last_job = std::max(next.last_job, record->number());
  }
  PERMEA_ASSIGN_OR_RETURN(const StagedTable records, StageRecords(change, next));
  absl::Status status = EnsureWritable();
  PERMEA_RETURN_IF_ERROR(status);
  // The merge comes before the write, since a failure closes the connection, and the caller has yet
  // to list its new tables.
  const size_t record_tables = connection_->TablesOf(connection_->records()).size();
  status = Write(MergeRecordsIfDue);
  // The change may fit where the merge did not, and the next write tries again. But tables must not
  // pile up until the store no longer opens.
  if (!status.ok() && record_tables >= kMostUnmergedRecordTables) return status;
  if (!has_hard_links_) has_hard_links_ = CanLink(records, directory_.database_folder());
  status = Write([&](Connection& connection) {
    std::vector ingestions = {Ingestion(connection.records(), {records}, *has_hard_links_)};
    if (!change.checkpoints.empty()) {
      // Checkpoints go straight into the last level. Otherwise RocksDB reads the table next to
      // each, and a damaged job would keep its neighbour from being saved.
      ingestions.push_back(
          Ingestion(connection.checkpoints(), change.checkpoints, *has_hard_links_));
      ingestions.back().options.ingest_behind = true;
    }
    return connection.db().IngestExternalFiles(ingestions);
  });
  PERMEA_RETURN_IF_ERROR(status);
  receipt_ = next;
  // The change stands whether or not this succeeds.
  WriteReceipt(directory_, receipt_, /*sync=*/false).IgnoreError();
  return absl::OkStatus();
}

absl::Status Database::Discard(const std::vector<FileKey>& tables) {
  std::vector<std::string> bounds;
  for (FileKey table : tables) {
    bounds.push_back(table.Prefix());
    ++table.generation;
    bounds.push_back(table.Prefix());
  }
  const std::vector<rocksdb::Slice> slices(bounds.begin(), bounds.end());
  std::vector<rocksdb::RangePtr> ranges;
  for (size_t i = 0; i < slices.size(); i += 2) ranges.emplace_back(&slices[i], &slices[i + 1]);
  return Write([&](Connection& connection) {
    return rocksdb::DeleteFilesInRanges(&connection.db(), connection.checkpoints(), ranges.data(),
                                        ranges.size(), /*include_end=*/false);
  });
}

absl::Status Database::EnsureReadable() {
  if (connection_ != nullptr) return absl::OkStatus();
  const std::string folder = directory_.database_folder();
  PERMEA_ASSIGN_OR_RETURN(std::unique_ptr<Connection> connection,
                          Connection::Open(folder, Connection::Mode::kReading));
  const absl::StatusOr<uint64_t> writes = connection->ReadCount(kWritesKey);
  const absl::StatusOr<uint64_t> last_job = connection->ReadCount(kLastJobKey);
  if (!writes.ok() || !last_job.ok()) return writes.ok() ? last_job.status() : writes.status();

  // The receipt is made before the first write, so until then there need be none.
  const absl::StatusOr<Receipt> receipt = ReadReceipt(directory_);
  if (!receipt.ok() && *writes > 0) return receipt.status();
  if (receipt.ok() && receipt->writes > *writes) {
    return IndexFailure(ManifestPath(folder).value_or(folder),
                        absl::DataLossError(absl::StrCat("it ends after write ", *writes, " of ",
                                                         receipt->writes)));
  }
  receipt_ = {*writes, std::max(*last_job, receipt.value_or(Receipt()).last_job)};
  connection_ = std::move(connection);
  return absl::OkStatus();
}

absl::Status Database::EnsureWritable() {
  PERMEA_RETURN_IF_ERROR(directory_.CheckWritable());
  PERMEA_RETURN_IF_ERROR(EnsureReadable());
  if (connection_->writable()) return absl::OkStatus();
  if (receipt_.writes == 0) {
    PERMEA_RETURN_IF_ERROR(WriteReceipt(directory_, receipt_, /*sync=*/true));
  }
  absl::StatusOr<std::unique_ptr<Connection>> connection =
      Connection::Open(directory_.database_folder(), Connection::Mode::kWriting);
  connection_.reset();
  PERMEA_RETURN_IF_ERROR(connection.status());
  connection_ = *std::move(connection);
  return absl::OkStatus();
}

absl::Status Database::Write(const std::function<rocksdb::Status(Connection&)>& write) {
  PERMEA_RETURN_IF_ERROR(EnsureWritable());
  PERMEA_ASSIGN_OR_RETURN(const std::string manifest, ManifestPath(directory_.database_folder()));
  std::error_code error;
  const uintmax_t size = std::filesystem::file_size(manifest, error);
  const rocksdb::Status written = write(*connection_);
  if (written.ok()) return absl::OkStatus();
  connection_.reset();
  // If only the sync has failed, the MANIFEST lists tables that RocksDB has since removed.
  if (!error) std::filesystem::resize_file(manifest, size, error);
  return WriteOutcome(directory_.database_folder(), written);
}

absl::StatusOr<StagedTable> Database::StageRecords(const Change& change,
                                                   const Receipt& receipt) const {
  std::map<std::string, std::optional<std::string>> values = {
      {kLastJobKey, absl::StrCat(receipt.last_job)}, {kWritesKey, absl::StrCat(receipt.writes)}};
  for (const store::JobRecord* record : change.records) {
    values[JobKey(record->number())] = record->SerializeAsString();
  }
  for (uint64_t number : change.deleted_jobs) values[JobKey(number)] = std::nullopt;
  return StagedTable::Write(directory_, [&](rocksdb::SstFileWriter& writer) {
    rocksdb::Status status;
    for (const auto& [key, value] : values) {
      if (status.ok()) status = value.has_value() ? writer.Put(key, *value) : writer.Delete(key);
    }
    return WriteOutcome(directory_.path(), status);
  });
}

}  // namespace permea::server
