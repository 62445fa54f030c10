#include "server/jobs/machine.h"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <ctime>
#include <fstream>
#include <limits>
#include <thread>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"

namespace permea::server {
namespace {

// A missing file, or the word "max", is no limit.
double LeastLimit(const std::string& mount, std::string group, const char* file) {
  double least = std::numeric_limits<double>::infinity();
  for (;; group.resize(group.rfind('/'))) {
    double limit = 0;
    if (std::ifstream(absl::StrCat(mount, group, "/", file)) >> limit) {
      least = std::min(least, limit);
    }
    if (!absl::StrContains(group, '/')) return least;
  }
}

}  // namespace

int UsableCpus() {
  cpu_set_t cpus;
  if (sched_getaffinity(0, sizeof cpus, &cpus) == 0) return CPU_COUNT(&cpus);
  return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

double UsableMemoryBytes(const std::string& root) {
  double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  const std::string mount = root + "/sys/fs/cgroup";
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    // number:controllers:group, where version 2 of cgroups names no controllers.
    const std::vector<std::string> fields = absl::StrSplit(line, absl::MaxSplits(':', 2));
    if (fields.size() != 3) continue;
    if (fields[1].empty()) {
      bytes = std::min(bytes, LeastLimit(mount, fields[2], "memory.max"));
    } else if (absl::StrContains(fields[1], "memory")) {
      bytes = std::min(bytes, LeastLimit(mount + "/memory", fields[2], "memory.limit_in_bytes"));
    }
  }
  return bytes;
}

double ThreadCpuSeconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

}  // namespace permea::server
