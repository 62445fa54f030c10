#include "client/cli/process/signals.h"

#include <fcntl.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdint>
#include <ctime>

namespace permea::cli {
namespace {

// When the first signal came, in milliseconds of the monotonic clock; 0 before.
std::atomic<int64_t> first_signal_time = 0;

void NoteSignal(int number) {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  const int64_t time = 1 + now.tv_sec * 1000 + now.tv_nsec / 1'000'000;
  int64_t first = 0;
  // timeout(1) and batch systems send one request twice, to the process and to its group.
  // The kernel repeats SIGXCPU every second.
  const bool repeated = !first_signal_time.compare_exchange_strong(first, time);
  if (repeated && number != SIGXCPU && time - first >= 2000) _exit(1);
}

}  // namespace

void PrepareProcess() {
  for (int descriptor = 0; descriptor < 3; ++descriptor) {
    if (fcntl(descriptor, F_GETFD) < 0) open("/dev/null", O_RDONLY);  // writes still fail
  }
  struct sigaction action {};
  action.sa_handler = NoteSignal;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  sigaction(SIGXCPU, &action, nullptr);
  const bool under_nohup = std::signal(SIGHUP, SIG_IGN) == SIG_IGN;
  if (!under_nohup) sigaction(SIGHUP, &action, nullptr);
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGCHLD, SIG_DFL);  // if it were inherited as ignored, exit statuses would be lost
}

bool StopRequested() { return first_signal_time != 0; }

}  // namespace permea::cli
