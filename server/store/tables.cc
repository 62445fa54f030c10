#include "server/store/tables.h"

#include <array>
#include <atomic>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "rocksdb/sst_file_reader.h"
#include "rocksdb/table.h"
#include "server/store/failures.h"

namespace permea::server {
namespace {

rocksdb::Options MakeTableOptions() {
  rocksdb::Options options;
  // Many of a tally's sums are 0, and a user who stops a job waits for the disk.
  options.compression = rocksdb::kLZ4Compression;
  // Lets the disk work while a checkpoint is still being encoded.
  options.bytes_per_sync = 8 << 20;
  options.allow_fallocate = false;
  options.disable_auto_compactions = true;
  // RocksDB's defaults change with its version. These are the ones of 7.8, the oldest that must
  // read the store. The compression above is part of the format too.
  options.level_compaction_dynamic_level_bytes = false;
  rocksdb::BlockBasedTableOptions table;
  table.format_version = 5;
  table.checksum = rocksdb::kXXH3;
  table.no_block_cache = true;
  options.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
  return options;
}

// From format 6 on, a table's footer has this mark. An older table whose format number is damaged
// lacks it.
bool HasNewerFooter(const std::string& path) {
  constexpr int kBytesFromEnd = 52;
  constexpr std::array<char, 4> kMark = {0x3e, 0, 0x7a, 0};
  std::array<char, 4> found = {};
  std::ifstream(path).seekg(-kBytesFromEnd, std::ios::end).read(found.data(), found.size());
  return found == kMark;
}

absl::Status OpenTable(const std::string& path, rocksdb::SstFileReader& reader) {
  const rocksdb::Status opened = reader.Open(path);
  if (absl::StrContains(opened.ToString(), "unsupported format_version") && HasNewerFooter(path)) {
    return absl::FailedPreconditionError("it has the table format of a newer RocksDB");
  }
  return ReadOutcome(opened);
}

absl::Status IterateTable(const std::string& path,
                          const std::function<absl::Status(rocksdb::Iterator&)>& use) {
  rocksdb::SstFileReader reader(TableOptions());
  PERMEA_RETURN_IF_ERROR(OpenTable(path, reader));
  const std::unique_ptr<rocksdb::Iterator> at(reader.NewIterator({}));
  return use(*at);
}

absl::Status ExpectKey(const rocksdb::Iterator& at, bool found) {
  if (!at.status().ok()) return ReadOutcome(at.status());
  return found ? absl::OkStatus() : absl::DataLossError("it lacks a part");
}

}  // namespace

const rocksdb::Options& TableOptions() {
  static const auto* const options = new rocksdb::Options(MakeTableOptions());
  return *options;
}

StagedTable::StagedTable(const DataDirectory& directory) {
  static std::atomic<uint64_t> count = 0;
  path_.reset(new std::string(absl::StrCat(directory.staging_folder(), "/", ++count, ".sst")),
              [](const std::string* path) {
                std::remove(path->c_str());
                delete path;
              });
}

absl::StatusOr<StagedTable> StagedTable::Write(
    const DataDirectory& directory,
    const std::function<absl::Status(rocksdb::SstFileWriter&)>& fill) {
  PERMEA_RETURN_IF_ERROR(directory.CheckWritable());
  StagedTable table(directory);
  rocksdb::SstFileWriter writer(rocksdb::EnvOptions(TableOptions()), TableOptions(),
                                /*column_family=*/nullptr, /*invalidate_page_cache=*/false);
  PERMEA_RETURN_IF_ERROR(WriteOutcome(directory.path(), writer.Open(table.path())));
  PERMEA_RETURN_IF_ERROR(fill(writer));
  PERMEA_RETURN_IF_ERROR(WriteOutcome(directory.path(), writer.Finish()));
  return table;
}

absl::StatusOr<StagedTable> StagedTable::Link(const DataDirectory& directory,
                                              const std::string& path) {
  StagedTable table(directory);
  std::error_code error;
  std::filesystem::create_hard_link(path, table.path(), error);
  if (error) std::filesystem::copy_file(path, table.path(), error);
  if (error) return WriteOutcome(directory.path(), table.path(), error.value());
  return table;
}

absl::Status ReadTable(const std::string& path,
                       const std::function<absl::Status(const ChunkSource&)>& read) {
  return IterateTable(path, [&](rocksdb::Iterator& at) {
    return read([&](const std::string& key) -> absl::StatusOr<absl::string_view> {
      at.Valid() ? at.Next() : at.Seek(key);
      PERMEA_RETURN_IF_ERROR(ExpectKey(at, at.Valid() && at.key() == key));
      return absl::string_view(at.value().data(), at.value().size());
    });
  });
}

absl::StatusOr<std::string> FirstKeyOfTable(const std::string& path) {
  std::string key;
  const absl::Status status = IterateTable(path, [&](rocksdb::Iterator& at) {
    at.SeekToLast();
    if (at.Valid()) at.SeekToFirst();
    if (at.Valid()) key = at.key().ToString();
    return ExpectKey(at, at.Valid());
  });
  PERMEA_RETURN_IF_ERROR(status);
  return key;
}

absl::Status VerifyTable(const std::string& path) {
  rocksdb::SstFileReader reader(TableOptions());
  PERMEA_RETURN_IF_ERROR(OpenTable(path, reader));
  return ReadOutcome(reader.VerifyChecksum());
}

}  // namespace permea::server
