// RocksDB's table files, written and read one by one. Every block of a table has a checksum.
#ifndef PERMEA_SERVER_STORE_TABLES_H_
#define PERMEA_SERVER_STORE_TABLES_H_

#include <functional>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "rocksdb/options.h"
#include "rocksdb/sst_file_writer.h"
#include "server/store/arrays.h"
#include "server/store/data_directory.h"

namespace permea::server {

// Returns the options for the tables, and for the database that takes them.
const rocksdb::Options& TableOptions();

// A table in the staging folder. It goes with the last copy of this object, unless a database has
// taken it.
class StagedTable {
 public:
  static absl::StatusOr<StagedTable> Write(
      const DataDirectory& directory,
      const std::function<absl::Status(rocksdb::SstFileWriter&)>& fill);
  // Makes another name for a table that exists, or a copy where the file system has no links.
  static absl::StatusOr<StagedTable> Link(const DataDirectory& directory, const std::string& path);

  const std::string& path() const { return *path_; }

 private:
  explicit StagedTable(const DataDirectory& directory);
  std::shared_ptr<const std::string> path_;
};

// These fail as ReadOutcome() does, or with kFailedPrecondition for a table that is too new for
// this build.

// The source is to be asked for consecutive keys.
absl::Status ReadTable(const std::string& path,
                       const std::function<absl::Status(const ChunkSource&)>& read);
// Fails unless both ends of the table can be read, which is what a database asks of it.
absl::StatusOr<std::string> FirstKeyOfTable(const std::string& path);
absl::Status VerifyTable(const std::string& path);

}  // namespace permea::server

#endif  // PERMEA_SERVER_STORE_TABLES_H_
