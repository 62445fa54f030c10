#include "client/cli/process/signals.h"

#include <fcntl.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdint>
#include <ctime>

#include "server/process/stop_signals.h"

namespace permea::cli {
namespace {

std::atomic<bool> stop_requested = false;
// When the first Ctrl-C or SIGTERM came, in milliseconds of the monotonic clock; 0 before.
std::atomic<int64_t> first_signal_time = 0;

void NoteSignal(int number) {
  stop_requested = true;
  // Warnings are repeated, and are followed by SIGTERM while the checkpoint is still being written.
  if (number != SIGINT && number != SIGTERM) return;
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  const int64_t time = 1 + now.tv_sec * 1000 + now.tv_nsec / 1'000'000;
  int64_t first = 0;
  // timeout(1) and batch systems send one request twice, to the process and to its group.
  const bool repeated = !first_signal_time.compare_exchange_strong(first, time);
  if (repeated && time - first >= 2000) _exit(1);
}

}  // namespace

void PrepareProcess() {
  for (int descriptor = 0; descriptor < 3; ++descriptor) {
    if (fcntl(descriptor, F_GETFD) < 0) open("/dev/null", O_RDONLY);  // writes still fail
  }
  struct sigaction action {};
  action.sa_handler = NoteSignal;
  action.sa_flags = SA_RESTART;
  for (int number : StopSignals()) sigaction(number, &action, nullptr);
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGCHLD, SIG_DFL);  // if it were inherited as ignored, exit statuses would be lost
}

bool StopRequested() { return stop_requested; }

}  // namespace permea::cli
