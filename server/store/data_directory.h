// A data directory, held by this process alone for as long as the object lives. One that this user
// may only read is not held, and nothing in it is touched.
//
//     permea-store    names the format, and carries the lock
//     rocksdb/        the database
//     receipt         how far the database has got
//     staging/        files that are being written
//     pools/          a cache of pooled tallies, which may be removed
//     salvage/        the damaged database, until its repair is complete
//     socket/         the holder's Unix socket and its Lease, for the owner alone
//
// The format is outside the database, because merely opening a database rewrites its files.
#ifndef PERMEA_SERVER_STORE_DATA_DIRECTORY_H_
#define PERMEA_SERVER_STORE_DATA_DIRECTORY_H_

#include <atomic>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/store/lease.h"
#include "server/store/records.pb.h"

namespace permea::server {

// Format 2 differs from format 1 only in having jobs of polymers or of pivots, and format 3 in
// having extracts. A store, or a .permea file, has the oldest format that its jobs allow, so that
// older programs can read it if they know its models.
inline constexpr int kFirstFormat = 1;
inline constexpr int kNewestFormat = 3;
int FormatFor(const store::JobRecord& record);

// Puts the names in a folder on the disk. Sets errno if it fails.
bool SyncFolder(const std::string& path);

class DataDirectory {
 public:
  enum class Purpose { kServing, kRepair };

  // Creates the directory if need be. Fails with kAlreadyExists if another process holds it, and
  // with kFailedPrecondition if it holds something else or a newer format, or if another machine
  // holds it; both leave it untouched.
  // Only a repair may claim one whose marker is damaged, or whose last repair was cut short.
  static absl::StatusOr<std::unique_ptr<DataDirectory>> Claim(const std::string& path,
                                                              Purpose purpose = Purpose::kServing,
                                                              const WaitNotice& notice = nullptr);
  ~DataDirectory();
  DataDirectory(const DataDirectory&) = delete;
  DataDirectory& operator=(const DataDirectory&) = delete;

  const std::string& path() const { return path_; }
  std::string marker_path() const;
  std::string receipt_path() const { return path_ + "/receipt"; }
  std::string salvage_folder() const { return path_ + "/salvage"; }
  std::string database_folder() const { return path_ + "/rocksdb"; }
  // The folder is empty after Claim().
  std::string staging_folder() const { return path_ + "/staging"; }
  std::string pool_folder() const { return path_ + "/pools"; }
  static std::string SocketFolder(const std::string& path) { return path + "/socket"; }

  bool read_only() const { return read_only_; }
  // Call it before every change. Fails with kFailedPrecondition if it is read_only(), and does not
  // return if another machine has taken the directory over.
  absl::Status CheckWritable() const;

  // Returns true until MarkFormatted(). After it, a missing database is damage and not a fresh
  // start.
  bool fresh() const { return format_ == 0; }
  int format() const { return format_; }
  absl::Status MarkFormatted(int format = kFirstFormat);
  // Fails unless the marker on the disk names format().
  absl::Status VerifyMarker() const;

 private:
  DataDirectory(std::string path, int marker, bool read_only)
      : path_(std::move(path)), marker_(marker), read_only_(read_only) {}
  absl::Status Lock();
  // Returns 0 if the marker is empty.
  absl::StatusOr<int> ReadFormat() const;
  absl::Status CheckFormat(Purpose purpose);
  bool LockExcludesOthers() const;
  absl::Status TakeLease(const WaitNotice& notice);
  absl::Status EmptyStagingFolder();

  std::string path_;
  int marker_;
  bool read_only_;
  std::atomic<int> format_ = kFirstFormat;
  std::unique_ptr<Lease> lease_;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_STORE_DATA_DIRECTORY_H_
