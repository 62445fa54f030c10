#include "server/store/data_directory.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "core/model/polymer.h"
#include "rocksdb/env.h"
#include "server/store/failures.h"

namespace permea::server {
namespace {

namespace fs = std::filesystem;

constexpr char kMarkerName[] = "permea-store";
constexpr char kMarkerText[] = "Permea store, format ";

std::error_code LastError() { return {errno, std::generic_category()}; }

absl::Status Unusable(const std::string& path, absl::string_view cause) {
  return absl::FailedPreconditionError(
      absl::StrCat("cannot use ", path, " as a data directory: ", cause, "; choose another"));
}

// A new volume has lost+found, and file browsers leave hidden files. Neither is anybody's work.
bool HoldsFiles(const std::string& path, std::error_code& error) {
  for (fs::directory_iterator entry(path, error), end; entry != end; entry.increment(error)) {
    const std::string name = entry->path().filename();
    if (name != "lost+found" && !absl::StartsWith(name, ".")) return true;
  }
  return false;
}

bool MayOnlyRead(const std::string& path) {
  const std::string marker = absl::StrCat(path, "/", kMarkerName);
  const auto forbidden = [](const std::string& name) {
    return faccessat(AT_FDCWD, name.c_str(), W_OK, AT_EACCESS) != 0 && errno != ENOENT;
  };
  std::error_code ignored;
  return fs::exists(marker, ignored) &&
         (forbidden(path) || forbidden(marker) || forbidden(path + "/rocksdb") ||
          forbidden(DataDirectory::SocketFolder(path)));
}

}  // namespace

int FormatFor(const store::JobRecord& record) {
  if (!record.extracted_lengths().empty()) return 3;
  const std::string& key = record.model_key();
  return absl::StartsWith(key, kPolymerName) || absl::StrContains(key, kPivotOption) ? 2
                                                                                     : kFirstFormat;
}

bool SyncFolder(const std::string& path) {
  const int folder = open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder < 0) return false;
  const bool synced = fsync(folder) == 0;
  close(folder);
  return synced;
}

absl::StatusOr<std::unique_ptr<DataDirectory>> DataDirectory::Claim(const std::string& path,
                                                                    Purpose purpose,
                                                                    const WaitNotice& notice) {
  std::error_code error;
  if (fs::exists(path, error) && !fs::is_directory(path, error)) {
    return Unusable(path, "it is a file");
  }
  fs::create_directories(path, error);
  if (error) return Unusable(path, error.message());
  // The marker is made before any other file, so this order is safe beside a process that starts.
  const std::string marker_path = absl::StrCat(path, "/", kMarkerName);
  if (HoldsFiles(path, error) && !fs::exists(marker_path, error)) {
    if (!fs::exists(path + "/rocksdb/CURRENT", error) || !fs::exists(path + "/staging", error)) {
      return Unusable(path, "it holds other files and no Permea store");
    }
    if (purpose == Purpose::kServing) {
      return IndexFailure(marker_path, absl::DataLossError("it is missing"));
    }
  }
  if (error) return Unusable(path, error.message());
  const bool read_only = MayOnlyRead(path);
  const int marker =
      open(marker_path.c_str(), (read_only ? O_RDONLY : O_RDWR | O_CREAT) | O_CLOEXEC, 0666);
  if (marker < 0) return Unusable(path, LastError().message());

  std::unique_ptr<DataDirectory> directory(new DataDirectory(path, marker, read_only));
  PERMEA_RETURN_IF_ERROR(directory->Lock());
  PERMEA_RETURN_IF_ERROR(directory->CheckFormat(purpose));
  if (read_only && purpose == Purpose::kServing && !directory->fresh()) return directory;
  PERMEA_RETURN_IF_ERROR(directory->CheckWritable());
  PERMEA_RETURN_IF_ERROR(directory->TakeLease(notice));
  // The machine that held the lease may have been making or repairing the store.
  PERMEA_RETURN_IF_ERROR(directory->CheckFormat(purpose));
  PERMEA_RETURN_IF_ERROR(directory->EmptyStagingFolder());
  return directory;
}

absl::Status DataDirectory::CheckWritable() const {
  if (lease_ != nullptr) lease_->Renew();
  if (!read_only_) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrCat("the store in ", path_,
                   " may only be read; to add to it or change it, work on a copy, or on a backup "
                   "that you restore into a directory of your own"));
}

DataDirectory::~DataDirectory() {
  lease_.reset();
  close(marker_);
}

absl::Status DataDirectory::Lock() {
  if (flock(marker_, (read_only_ ? LOCK_SH : LOCK_EX) | LOCK_NB) == 0) {
    // A reader only looks whether a writer is there, and must not keep the owner out.
    if (read_only_) flock(marker_, LOCK_UN);
    return absl::OkStatus();
  }
  if (errno != EWOULDBLOCK) {
    if (read_only_) return absl::OkStatus();
    return Unusable(path_,
                    absl::StrCat("its file system refuses locks (", LastError().message(), ")"));
  }
  PERMEA_RETURN_IF_ERROR(Lease::CheckHolderIsHere(SocketFolder(path_)));
  return absl::AlreadyExistsError(absl::StrCat("another Permea process is serving ", path_,
                                               "; stop it, or choose another directory"));
}

std::string DataDirectory::marker_path() const { return absl::StrCat(path_, "/", kMarkerName); }

absl::StatusOr<int> DataDirectory::ReadFormat() const {
  std::string text;
  const rocksdb::Status read =
      rocksdb::ReadFileToString(rocksdb::Env::Default(), marker_path(), &text);
  if (!read.ok()) return IndexFailure(marker_path(), ReadOutcome(read));
  // A later format may add lines.
  absl::string_view line = absl::string_view(text).substr(0, text.find('\n'));
  int format = 0;
  if (text.empty() ||
      (absl::ConsumePrefix(&line, kMarkerText) && absl::SimpleAtoi(line, &format) && format > 0)) {
    return format;
  }
  return IndexFailure(marker_path(), absl::DataLossError("it names no format"));
}

absl::Status DataDirectory::VerifyMarker() const {
  const absl::StatusOr<int> format = ReadFormat();
  if (!format.ok() || *format == format_) return format.status();
  return IndexFailure(marker_path(), absl::DataLossError("it has changed"));
}

absl::Status DataDirectory::CheckFormat(Purpose purpose) {
  const absl::StatusOr<int> format = ReadFormat();
  if (format.value_or(0) > kNewestFormat) {
    return absl::FailedPreconditionError(absl::StrCat(
        marker_path(), " says that the store has format ", *format,
        ", and this Permea reads formats up to ", kNewestFormat, "; use a newer Permea"));
  }
  if (purpose == Purpose::kRepair) return absl::OkStatus();
  if (std::error_code ignored; fs::exists(salvage_folder(), ignored)) {
    return absl::DataLossError(absl::StrCat("the repair of the store in ", path_,
                                            " was cut short; run `permea repair` again"));
  }
  format_ = format.value_or(kFirstFormat);
  return format.status();
}

// Some file systems grant every lock.
bool DataDirectory::LockExcludesOthers() const {
  const int other = open(marker_path().c_str(), O_RDWR | O_CLOEXEC);
  const bool excluded = other >= 0 && flock(other, LOCK_EX | LOCK_NB) != 0;
  close(other);
  return excluded;
}

absl::Status DataDirectory::TakeLease(const WaitNotice& notice) {
  // Clients keep the socket's folder open from one server to the next, so it is never replaced.
  const std::string folder = SocketFolder(path_);
  if (mkdir(folder.c_str(), 0700) != 0 && errno != EEXIST) {
    return Unusable(path_, LastError().message());
  }
  chmod(folder.c_str(), 0700);  // where this fails, the socket goes elsewhere
  PERMEA_ASSIGN_OR_RETURN(lease_, Lease::Take(folder, LockExcludesOthers(), notice));
  return absl::OkStatus();
}

absl::Status DataDirectory::EmptyStagingFolder() {
  std::error_code error;
  // The folder is emptied and not replaced, since a full disk would refuse the new one.
  fs::create_directory(staging_folder(), error);
  if (!error) {
    for (fs::directory_iterator entry(staging_folder(), error), end; !error && entry != end;
         entry.increment(error)) {
      fs::remove_all(entry->path(), error);
    }
  }
  return error ? Unusable(path_, error.message()) : absl::OkStatus();
}

absl::Status DataDirectory::MarkFormatted(int format) {
  // The database must be there before the marker can say so.
  if (!SyncFolder(path_)) return WriteOutcome(path_, path_, errno);
  const std::string text = absl::StrCat(kMarkerText, format, "\n");
  errno = ENOSPC;  // what a short write means
  if (pwrite(marker_, text.data(), text.size(), 0) != std::ssize(text) ||
      ftruncate(marker_, std::ssize(text)) != 0 || fsync(marker_) != 0) {
    return WriteOutcome(path_, marker_path(), errno);
  }
  // Claim() may have made any of these. One that cannot be read was there before.
  std::error_code ignored;
  for (fs::path folder = fs::canonical(path_, ignored); folder.has_relative_path();) {
    folder = folder.parent_path();
    SyncFolder(folder);
  }
  format_ = format;
  return absl::OkStatus();
}

}  // namespace permea::server
