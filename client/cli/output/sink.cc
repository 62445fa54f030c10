#include "client/cli/output/sink.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <random>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/cli/output/text.h"

namespace permea::cli {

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

void Tell(const std::string& message) {
  std::string lines;
  for (absl::string_view line : absl::StrSplit(message, '\n')) {
    absl::StrAppend(&lines, OnOneLine({line.data(), line.size()}), "\n");
  }
  StandardError().Write(lines).IgnoreError();
}

absl::StatusOr<std::unique_ptr<WholeFile>> WholeFile::Create(const std::string& path) {
  struct stat existing {};
  if (stat(path.c_str(), &existing) == 0 && S_ISDIR(existing.st_mode)) {
    return SystemError(EISDIR, "cannot write " + path);
  }
  const std::string folder = path.substr(0, path.rfind('/') + 1);
  const std::string draft = absl::StrCat(folder, ".permea-draft-", std::random_device()());
  const int descriptor = open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor < 0) return SystemError(errno, "cannot write " + path);
  return std::unique_ptr<WholeFile>(new WholeFile(path, draft, descriptor));
}

WholeFile::~WholeFile() {
  close(descriptor_);
  if (!draft_.empty()) unlink(draft_.c_str());
}

Sink WholeFile::sink() const { return {descriptor_, path_}; }

absl::Status WholeFile::Commit() {
  if (fsync(descriptor_) != 0 || std::rename(draft_.c_str(), path_.c_str()) != 0) {
    return SystemError(errno, "cannot write " + path_);
  }
  draft_.clear();
  return absl::OkStatus();
}

}  // namespace permea::cli
