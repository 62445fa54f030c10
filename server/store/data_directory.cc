#include "server/store/data_directory.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <filesystem>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"

namespace permea::server {
namespace {

namespace fs = std::filesystem;

constexpr char kMarkerName[] = "permea-store";
constexpr char kMarkerText[] = "Permea store, format ";

std::error_code LastError() { return {errno, std::generic_category()}; }

absl::Status Unusable(const std::string& path, absl::string_view cause) {
  return absl::FailedPreconditionError(absl::StrCat(
      "cannot use ", path, " as a data directory: ", cause, "; choose another with --data"));
}

// A new volume has lost+found, and file browsers leave hidden files. Neither is anybody's work.
bool HoldsFiles(const std::string& path, std::error_code& error) {
  for (fs::directory_iterator entry(path, error), end; entry != end; entry.increment(error)) {
    const std::string name = entry->path().filename();
    if (name != "lost+found" && !absl::StartsWith(name, ".")) return true;
  }
  return false;
}

bool SyncFolder(const std::string& path) {
  const int folder = open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder < 0) return false;
  const bool synced = fsync(folder) == 0;
  close(folder);
  return synced;
}

}  // namespace

absl::StatusOr<std::unique_ptr<DataDirectory>> DataDirectory::Claim(const std::string& path) {
  std::error_code error;
  if (fs::exists(path, error) && !fs::is_directory(path, error)) {
    return Unusable(path, "it is a file");
  }
  fs::create_directories(path, error);
  if (error) return Unusable(path, error.message());
  // The marker is made before any other file, so this order is safe beside a process that starts.
  const std::string marker_path = absl::StrCat(path, "/", kMarkerName);
  if (HoldsFiles(path, error) && !fs::exists(marker_path, error)) {
    return Unusable(path, "it holds other files and no Permea store");
  }
  if (error) return Unusable(path, error.message());
  const int marker = open(marker_path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (marker < 0) return Unusable(path, LastError().message());

  std::unique_ptr<DataDirectory> directory(new DataDirectory(path, marker));
  if (absl::Status status = directory->Lock(); !status.ok()) return status;
  if (absl::Status status = directory->CheckFormat(); !status.ok()) return status;
  if (absl::Status status = directory->PrepareFolders(); !status.ok()) return status;
  return directory;
}

DataDirectory::~DataDirectory() { close(marker_); }

absl::Status DataDirectory::Lock() {
  if (flock(marker_, LOCK_EX | LOCK_NB) == 0) return absl::OkStatus();
  if (errno != EWOULDBLOCK) {
    return Unusable(path_,
                    absl::StrCat("its file system refuses locks (", LastError().message(), ")"));
  }
  return absl::AlreadyExistsError(
      absl::StrCat("another Permea process is serving ", path_,
                   "; stop it, or choose another directory with --data"));
}

absl::Status DataDirectory::CheckFormat() {
  std::array<char, 64> buffer;
  const ssize_t size = pread(marker_, buffer.data(), buffer.size(), 0);
  if (size < 0) return Unusable(path_, LastError().message());
  fresh_ = size == 0;
  if (fresh_) return absl::OkStatus();
  absl::string_view text(buffer.data(), size);
  int format = 0;
  if (!absl::ConsumePrefix(&text, kMarkerText) || !absl::SimpleAtoi(text, &format) || format < 1) {
    return Unusable(path_, absl::StrCat("its file ", kMarkerName, " names no format"));
  }
  if (format > kStoreFormat) {
    return absl::FailedPreconditionError(absl::StrCat("the store in ", path_, " has format ",
                                                      format, ", and this Permea reads format ",
                                                      kStoreFormat, "; use a newer Permea"));
  }
  return absl::OkStatus();
}

absl::Status DataDirectory::PrepareFolders() {
  std::error_code error;
  fs::remove_all(staging_folder(), error);
  if (!error) fs::create_directory(staging_folder(), error);
  if (error) return Unusable(path_, error.message());
  // Clients keep the socket's folder open from one server to the next, so it is never replaced.
  const std::string sockets = SocketFolder(path_);
  if ((mkdir(sockets.c_str(), 0700) != 0 && errno != EEXIST) || chmod(sockets.c_str(), 0700) != 0) {
    return Unusable(path_, LastError().message());
  }
  return absl::OkStatus();
}

absl::Status DataDirectory::MarkFormatted() {
  const std::string text = absl::StrCat(kMarkerText, kStoreFormat, "\n");
  if (pwrite(marker_, text.data(), text.size(), 0) != std::ssize(text) || fsync(marker_) != 0 ||
      !SyncFolder(path_)) {
    return Unusable(path_, LastError().message());
  }
  fresh_ = false;
  return absl::OkStatus();
}

}  // namespace permea::server
