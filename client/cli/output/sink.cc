#include "client/cli/output/sink.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <random>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/cli/output/text.h"

namespace permea::cli {
namespace {

// The last target need not exist. A circle of links is left for stat() to report.
std::filesystem::path FollowLinks(std::filesystem::path path) {
  constexpr int kMostLinks = 40;
  std::error_code no_link;
  for (int links = 0; links < kMostLinks; ++links) {
    const std::filesystem::path target = std::filesystem::read_symlink(path, no_link);
    if (no_link) break;
    path = path.parent_path() / target;
  }
  return path;
}

// Some file systems cannot sync a folder, and a folder may be one that we cannot read.
bool SyncFolderOf(const std::filesystem::path& file) {
  const int folder = open((file.parent_path() / ".").c_str(), O_RDONLY | O_CLOEXEC);
  if (folder < 0) return true;
  const bool synced = fsync(folder) == 0 || errno == EINVAL;
  close(folder);
  return synced;
}

}  // namespace

absl::Status SystemError(int number, const std::string& action) {
  return absl::FailedPreconditionError(
      absl::StrCat(OnOneLine(action), ": ", std::generic_category().message(number)));
}

absl::Status Sink::Write(std::string_view text) const {
  while (!text.empty()) {
    const ssize_t written = write(descriptor_, text.data(), text.size());
    if (written >= 0) {
      text.remove_prefix(written);
    } else if (errno == EAGAIN) {
      pollfd room{.fd = descriptor_, .events = POLLOUT};
      poll(&room, 1, -1);
    } else if (errno == EPIPE) {
      return absl::CancelledError("");
    } else if (errno != EINTR) {
      return SystemError(errno, "cannot write to " + name_);
    }
  }
  return absl::OkStatus();
}

std::optional<int> Sink::TerminalWidth() const {
  winsize size{};
  if (ioctl(descriptor_, TIOCGWINSZ, &size) != 0) return std::nullopt;
  return size.ws_col > 0 ? size.ws_col : 80;
}

Sink StandardOutput() { return {STDOUT_FILENO, "standard output"}; }
Sink StandardError() { return {STDERR_FILENO, "standard error"}; }

void WriteToTerminal(std::string_view text) {
  // There is nowhere left to report this failure.
  StandardError().Write(text).IgnoreError();
}

void Tell(const std::string& message) {
  std::string lines;
  for (absl::string_view line : absl::StrSplit(message, '\n')) {
    absl::StrAppend(&lines, OnOneLine({line.data(), line.size()}), "\n");
  }
  WriteToTerminal(lines);
}

absl::StatusOr<std::unique_ptr<WholeFile>> WholeFile::Create(const std::string& path) {
  struct stat existing {};
  const bool exists = stat(path.c_str(), &existing) == 0;
  if (!exists && errno != ENOENT) return SystemError(errno, "cannot write " + path);
  if (exists && S_ISDIR(existing.st_mode)) return SystemError(EISDIR, "cannot write " + path);
  if (exists && !S_ISREG(existing.st_mode)) {
    return absl::FailedPreconditionError("cannot write " + OnOneLine(path) +
                                         ", which is a pipe or a device; name a regular file");
  }
  const std::filesystem::path target = FollowLinks(path);
  const std::string draft =
      target.parent_path() / absl::StrCat(".permea-draft-", std::random_device()());
  const int descriptor =
      open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, exists ? 0600 : 0666);
  if (descriptor < 0) return SystemError(errno, "cannot write " + path);
  return std::unique_ptr<WholeFile>(new WholeFile(path, target, draft, descriptor));
}

WholeFile::~WholeFile() {
  close(descriptor_);
  if (!draft_.empty()) unlink(draft_.c_str());
}

Sink WholeFile::sink() const { return {descriptor_, path_}; }

std::string WholeFile::OpenedPath() const { return absl::StrCat("/proc/self/fd/", descriptor_); }

absl::Status WholeFile::Commit() {
  // A file system without permissions refuses this, and then there are none to keep.
  if (struct stat older{}; stat(target_.c_str(), &older) == 0) {
    fchmod(descriptor_, older.st_mode & 0777);
  }
  if (fsync(descriptor_) != 0 || std::rename(draft_.c_str(), target_.c_str()) != 0) {
    return SystemError(errno, "cannot write " + path_);
  }
  draft_.clear();
  return SyncFolderOf(target_) ? absl::OkStatus() : SystemError(errno, "cannot write " + path_);
}

}  // namespace permea::cli
