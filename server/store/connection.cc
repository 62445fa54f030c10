#include "server/store/connection.h"

#include <cstdarg>
#include <filesystem>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "rocksdb/listener.h"
#include "server/store/failures.h"
#include "server/store/keys.h"
#include "server/store/opened_db.h"
#include "server/store/tables.h"

namespace permea::server {
namespace {

// After a failed write the connection is closed, which RocksDB's own recovery would race with.
class NoRecovery final : public rocksdb::EventListener {
  void OnErrorRecoveryBegin(rocksdb::BackgroundErrorReason, rocksdb::Status,
                            bool* auto_recovery) override {
    *auto_recovery = false;
  }
};

// Debian builds RocksDB with assertions, and its own log fails one when the disk is full.
class NoLog final : public rocksdb::Logger {
  using rocksdb::Logger::Logv;
  void Logv(const char*, va_list) override {}
};

rocksdb::DBOptions DatabaseOptions(bool create) {
  rocksdb::DBOptions options(TableOptions());
  options.create_if_missing = create;
  options.create_missing_column_families = create;
  // Otherwise one missing table would keep all others from being used. Checksums are still checked.
  options.paranoid_checks = false;
  options.allow_ingest_behind = true;
  options.listeners = {std::make_shared<NoRecovery>()};
  options.info_log = std::make_shared<NoLog>();
  options.info_log->SetInfoLogLevel(rocksdb::HEADER_LEVEL);
  // Every embedded command opens the store, which must be quick.
  options.max_open_files = 64;
  options.max_file_opening_threads = 1;
  options.skip_stats_update_on_db_open = true;
  options.stats_dump_period_sec = 0;
  options.stats_persist_period_sec = 0;
  return options;
}

// RocksDB starts a write-ahead log at each opening, and never removes one that held no write.
void RemoveEmptyLogs(const std::string& folder) {
  std::error_code ignored;
  for (std::filesystem::directory_iterator at(folder, ignored), end; at != end;
       at.increment(ignored)) {
    if (at->path().extension() == ".log" && at->file_size(ignored) == 0) {
      std::filesystem::remove(at->path(), ignored);
    }
  }
}

}  // namespace

absl::StatusOr<std::string> ManifestPath(const std::string& folder) {
  const std::string current = folder + "/CURRENT";
  std::string text;
  const rocksdb::Status read = rocksdb::ReadFileToString(rocksdb::Env::Default(), current, &text);
  if (!read.ok()) return IndexFailure(current, ReadOutcome(read));
  absl::string_view number = text;
  uint64_t parsed = 0;
  if (!absl::ConsumePrefix(&number, "MANIFEST-") || !absl::ConsumeSuffix(&number, "\n") ||
      !absl::SimpleAtoi(number, &parsed)) {
    return IndexFailure(current, absl::DataLossError("it names no MANIFEST"));
  }
  std::string path = absl::StrCat(folder, "/MANIFEST-", number);
  if (std::error_code ignored; std::filesystem::exists(path, ignored)) return path;
  return IndexFailure(path, absl::DataLossError("it is missing, though CURRENT names it"));
}

absl::StatusOr<std::unique_ptr<Connection>> Connection::Open(const std::string& folder, Mode mode) {
  std::unique_ptr<Connection> connection(new Connection(folder, mode));
  const rocksdb::DBOptions options = DatabaseOptions(mode == Mode::kCreating);
  const rocksdb::ColumnFamilyOptions family(TableOptions());
  const std::vector<rocksdb::ColumnFamilyDescriptor> families = {
      {rocksdb::kDefaultColumnFamilyName, family}, {"checkpoints", family}};
  OpenedDb db = nullptr;
  if (mode == Mode::kReading) {
    PERMEA_ASSIGN_OR_RETURN(const std::string manifest, ManifestPath(folder));
    const rocksdb::Status opened =
        rocksdb::DB::OpenForReadOnly(options, folder, families, &connection->families_, &db);
    if (!opened.ok()) return IndexFailure(manifest, ReadOutcome(opened));
  } else {
    RemoveEmptyLogs(folder);
    const rocksdb::Status opened =
        rocksdb::DB::Open(options, folder, families, &connection->families_, &db);
    if (!opened.ok()) return WriteOutcome(folder, opened);
  }
  connection->db_ = TakeOver(db);
  return connection;
}

Connection::~Connection() {
  if (db_ == nullptr) return;
  for (rocksdb::ColumnFamilyHandle* family : families_) {
    // It only frees memory, and fails only for the handle that RocksDB keeps for itself.
    db_->DestroyColumnFamilyHandle(family).PermitUncheckedError();
  }
}

std::vector<rocksdb::SstFileMetaData> Connection::TablesOf(rocksdb::ColumnFamilyHandle* family) {
  rocksdb::ColumnFamilyMetaData metadata;
  db_->GetColumnFamilyMetaData(family, &metadata);
  std::vector<rocksdb::SstFileMetaData> tables;
  for (const rocksdb::LevelMetaData& level : metadata.levels) {
    tables.insert(tables.end(), level.files.begin(), level.files.end());
  }
  return tables;
}

absl::StatusOr<uint64_t> Connection::ReadCount(const char* key) {
  std::string text;
  const rocksdb::Status read = db_->Get({}, key, &text);
  uint64_t count = 0;
  if (read.IsNotFound() || (read.ok() && absl::SimpleAtoi(text, &count))) return count;
  return BlameRecords(read.ok() ? absl::DataLossError("a count is no number") : ReadOutcome(read));
}

absl::Status Connection::ReadRecords(Records& records) {
  const std::unique_ptr<rocksdb::Iterator> at(db_->NewIterator({}));
  for (at->Seek(kJobKeyPrefix); at->Valid() && at->key().starts_with(kJobKeyPrefix); at->Next()) {
    store::JobRecord record;
    if (!record.ParseFromArray(at->value().data(), at->value().size()) ||
        at->key() != JobKey(record.number())) {
      return BlameRecords(absl::DataLossError("a job's record cannot be parsed"));
    }
    records[record.number()].Swap(&record);
  }
  return at->status().ok() ? absl::OkStatus() : BlameRecords(ReadOutcome(at->status()));
}

// Finds the table of records that a failure came from, since RocksDB does not always name the file.
absl::Status Connection::BlameRecords(const absl::Status& cause) {
  for (const rocksdb::SstFileMetaData& table : TablesOf(records())) {
    const absl::Status fault = VerifyTable(PathOf(table));
    if (fault.ok()) continue;
    if (std::error_code ignored; std::filesystem::exists(PathOf(table), ignored)) {
      return IndexFailure(PathOf(table), fault);
    }
    return IndexFailure(PathOf(table),
                        absl::DataLossError(absl::StrCat(
                            "it is missing, or else ", ManifestPath(folder_).value_or(""),
                            " has lost its end and lists it in error")));
  }
  return IndexFailure(absl::StrCat("a table in ", folder_), cause);
}

}  // namespace permea::server
