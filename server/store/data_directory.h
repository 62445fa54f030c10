// A data directory, held by this process alone for as long as the object lives.
//
//     permea-store    names the format, and carries the lock
//     rocksdb/        the database
//     staging/        files that are being written
//     pools/          a cache of pooled tallies, which may be removed
//     socket/         the holder's Unix socket, for the owner alone
//
// The format is outside the database, because merely opening a database rewrites its files.
#ifndef PERMEA_SERVER_STORE_DATA_DIRECTORY_H_
#define PERMEA_SERVER_STORE_DATA_DIRECTORY_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"

namespace permea::server {

inline constexpr int kStoreFormat = 1;

class DataDirectory {
 public:
  // Creates the directory if need be. Fails with kAlreadyExists if another process holds it, and
  // with kFailedPrecondition if it holds something else or a newer format; both leave it untouched.
  static absl::StatusOr<std::unique_ptr<DataDirectory>> Claim(const std::string& path);
  ~DataDirectory();
  DataDirectory(const DataDirectory&) = delete;
  DataDirectory& operator=(const DataDirectory&) = delete;

  const std::string& path() const { return path_; }
  std::string database_folder() const { return path_ + "/rocksdb"; }
  // Empty after Claim().
  std::string staging_folder() const { return path_ + "/staging"; }
  std::string pool_folder() const { return path_ + "/pools"; }
  static std::string SocketFolder(const std::string& path) { return path + "/socket"; }

  // True until MarkFormatted(). After it, a missing database is damage and not a fresh start.
  bool fresh() const { return fresh_; }
  absl::Status MarkFormatted();

 private:
  DataDirectory(std::string path, int marker) : path_(std::move(path)), marker_(marker) {}
  absl::Status Lock();
  absl::Status CheckFormat();
  absl::Status PrepareFolders();

  std::string path_;
  int marker_;
  bool fresh_ = false;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_STORE_DATA_DIRECTORY_H_
