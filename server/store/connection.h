// One opening of a RocksDB folder, with the options and the column families of a store.
//
// Its failures to read name the file, and are those of IndexFailure(). One thread calls at a time.
#ifndef PERMEA_SERVER_STORE_CONNECTION_H_
#define PERMEA_SERVER_STORE_CONNECTION_H_

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "rocksdb/db.h"
#include "server/store/records.pb.h"

namespace permea::server {

using Records = std::map<uint64_t, store::JobRecord>;  // by number

// Returns the file that CURRENT names.
absl::StatusOr<std::string> ManifestPath(const std::string& folder);

class Connection {
 public:
  enum class Mode { kReading, kWriting, kCreating };

  // Unless it is for reading, it fails as WriteOutcome() does.
  static absl::StatusOr<std::unique_ptr<Connection>> Open(const std::string& folder, Mode mode);
  ~Connection();

  bool writable() const { return mode_ != Mode::kReading; }
  rocksdb::DB& db() { return *db_; }
  rocksdb::ColumnFamilyHandle* records() { return families_[0]; }
  rocksdb::ColumnFamilyHandle* checkpoints() { return families_[1]; }

  std::vector<rocksdb::SstFileMetaData> TablesOf(rocksdb::ColumnFamilyHandle* family);
  std::string PathOf(const rocksdb::SstFileMetaData& table) const { return folder_ + table.name; }

  // Returns 0 if the key is absent.
  absl::StatusOr<uint64_t> ReadCount(const char* key);
  // A failure leaves the records that came before it.
  absl::Status ReadRecords(Records& records);

 private:
  Connection(std::string folder, Mode mode) : folder_(std::move(folder)), mode_(mode) {}
  absl::Status BlameRecords(const absl::Status& cause);

  const std::string folder_;
  const Mode mode_;
  std::unique_ptr<rocksdb::DB> db_;
  std::vector<rocksdb::ColumnFamilyHandle*> families_;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_STORE_CONNECTION_H_
