#include "client/cli/flags/input_file.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <memory>

#include "client/cli/output/sink.h"
#include "client/cli/process/signals.h"

namespace permea::cli {
namespace {

absl::StatusOr<std::string> ReadSome(int descriptor) {
  std::string bytes(1 << 16, '\0');
  // A plain read of a terminal or a pipe would not notice Ctrl-C.
  for (pollfd input{.fd = descriptor, .events = POLLIN}; !StopRequested();) {
    if (poll(&input, 1, /*timeout=*/100) <= 0) continue;
    const ssize_t count = read(descriptor, bytes.data(), bytes.size());
    if (count >= 0) return bytes.substr(0, count);
    if (errno != EINTR && errno != EAGAIN) return SystemError(errno, "cannot read it");
  }
  return absl::CancelledError("stopped before its end");
}

}  // namespace

absl::StatusOr<TextLines::Source> OpenInput(const std::string& path) {
  if (path == "-") return [] { return ReadSome(STDIN_FILENO); };
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return SystemError(errno, "cannot read it");
  const std::shared_ptr<void> closing(nullptr, [descriptor](void*) { close(descriptor); });
  return [descriptor, closing] { return ReadSome(descriptor); };
}

}  // namespace permea::cli
