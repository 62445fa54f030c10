#include "server/process/limits.h"

#include <malloc.h>
#include <pthread.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <fstream>
#include <future>
#include <limits>
#include <system_error>
#include <thread>
#include <vector>

#include "absl/strings/str_cat.h"

namespace permea {
namespace {

constexpr rlim_t kFewestOpenFiles = 64;
// `ulimit -s` is meant for the main thread, and is often far larger on a cluster.
constexpr size_t kUsualStackBytes = 8 << 20;
constexpr size_t kSmallStackBytes = 1 << 20;
// The reserve for messages, RocksDB's buffers and the holes in the heap.
constexpr double kLibraryBytes = 48 << 20;

rlim_t SoftLimit(int resource) {
  rlimit limit{};
  return getrlimit(resource, &limit) == 0 ? limit.rlim_cur : RLIM_INFINITY;
}

bool MemoryIsLimited() {
  return SoftLimit(RLIMIT_AS) != RLIM_INFINITY || SoftLimit(RLIMIT_DATA) != RLIM_INFINITY;
}

// gRPC sizes its pools by the machine's CPUs, whatever share of them the process has.
int LibraryThreads() {
  return 16 + 2 * std::min(static_cast<int>(std::thread::hardware_concurrency()), 24);
}

// The usual 1024 would let the connections of a cluster leave none for the store.
void RaiseLimitOnOpenFiles() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

void SetStackOfNewThreads(size_t bytes) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, bytes);
  pthread_setattr_default_np(&attributes);
  pthread_attr_destroy(&attributes);
}

// Installs the last resort, for a thread on which nobody catches what the standard library throws.
void ExplainTermination() {
  static const std::string no_memory = absl::StrCat("permea: out of memory", MemoryLimitRemark(),
                                                    "; ask for less, or allow it more\n");
  static const std::string no_thread = absl::StrCat("permea: ", TooFewThreads().message(), "\n");
  static const std::terminate_handler usual = std::set_terminate([] {
    try {
      if (std::current_exception()) std::rethrow_exception(std::current_exception());
    } catch (const std::bad_alloc&) {
      std::fputs(no_memory.c_str(), stderr);
      std::_Exit(1);
    } catch (const std::system_error& error) {
      if (error.code() != std::errc::resource_unavailable_try_again) usual();
      std::fputs(no_thread.c_str(), stderr);
      std::_Exit(1);
    } catch (...) {
      usual();
    }
    usual();
  });
}

}  // namespace

absl::Status FitProcessToLimits() {
  RaiseLimitOnOpenFiles();
  SetStackOfNewThreads(MemoryIsLimited() ? kSmallStackBytes : kUsualStackBytes);
  // Otherwise glibc sets 64 MiB of address space aside for each thread.
  if (MemoryIsLimited()) mallopt(M_ARENA_MAX, 1);
  ExplainTermination();

  if (SoftLimit(RLIMIT_NOFILE) < kFewestOpenFiles) return TooFewOpenFiles();
  if (const double bytes = AddressableBytes(0); bytes < 0) {
    return absl::ResourceExhaustedError(absl::StrCat(
        "there is too little memory to start", MemoryLimitRemark(), "; allow at least ",
        static_cast<int>(-bytes / 0x1p20) + 1, " MiB more, and what the work needs"));
  }
  return HasRoomForThreads(1) ? absl::OkStatus() : TooFewThreads();
}

// The limits count the user's other processes too, or those of a cgroup, so only trying tells.
int StartableThreads(int wanted) {
  std::promise<void> release;
  const std::shared_future<void> released = release.get_future();
  std::vector<std::thread> threads;
  try {
    while (std::ssize(threads) < wanted + LibraryThreads()) {
      threads.emplace_back([released] { released.wait(); });
    }
  } catch (const std::system_error&) {
    // Those that have started are the answer.
  }
  release.set_value();
  for (std::thread& thread : threads) thread.join();
  return std::max(0, static_cast<int>(threads.size()) - LibraryThreads());
}

double AddressableBytes(int threads) {
  double pages[6] = {};
  std::ifstream sizes("/proc/self/statm");
  for (double& count : pages) sizes >> count;
  double bytes = std::numeric_limits<double>::infinity();
  for (const auto& [resource, used] : {std::pair(RLIMIT_AS, pages[0]), {RLIMIT_DATA, pages[5]}}) {
    const rlim_t limit = SoftLimit(resource);
    if (limit != RLIM_INFINITY) bytes = std::min(bytes, limit - used * sysconf(_SC_PAGESIZE));
  }
  return bytes - kLibraryBytes -
         static_cast<double>(kSmallStackBytes) * (threads + LibraryThreads());
}

std::string MemoryLimitRemark() {
  std::string remark;
  for (const auto& [resource, flag] : {std::pair(RLIMIT_AS, "-v"), {RLIMIT_DATA, "-d"}}) {
    const rlim_t limit = SoftLimit(resource);
    if (limit == RLIM_INFINITY) continue;
    absl::StrAppend(&remark, remark.empty() ? " under" : " and", " ulimit ", flag, " ",
                    limit >> 10);
  }
  return remark;
}

absl::Status TooFewThreads() {
  const rlim_t limit = SoftLimit(RLIMIT_NPROC);
  return absl::ResourceExhaustedError(absl::StrCat(
      "cannot start enough threads", MemoryLimitRemark(),
      "; ask for fewer, end other programs, or ", "raise the limit on threads (ulimit -u",
      limit == RLIM_INFINITY ? "" : absl::StrCat(", which is ", limit),
      ", or the cgroup's pids.max)"));
}

absl::Status TooFewOpenFiles() {
  return absl::ResourceExhaustedError(absl::StrCat(
      "the process may open too few files (ulimit -n is ", SoftLimit(RLIMIT_NOFILE), "); it needs ",
      kFewestOpenFiles, " and one for each client, so raise that limit"));
}

}  // namespace permea
