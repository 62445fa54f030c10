#include "server/workers/machine.h"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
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

constexpr double kNoLimit = std::numeric_limits<double>::infinity();

// Reads the limit that the cgroup in one folder sets. A missing file, or the word "max", is none.
using LimitReader = double (*)(const std::string& folder, bool version_two);

double MemoryLimit(const std::string& folder, bool version_two) {
  std::ifstream file(folder + (version_two ? "/memory.max" : "/memory.limit_in_bytes"));
  double bytes = 0;
  return file >> bytes ? bytes : kNoLimit;
}

double CpuLimit(const std::string& folder, bool version_two) {
  std::ifstream file(folder + (version_two ? "/cpu.max" : "/cpu.cfs_quota_us"));
  double quota = 0;
  if (!(file >> quota) || quota <= 0) return kNoLimit;
  if (!version_two) file = std::ifstream(folder + "/cpu.cfs_period_us");
  double period = 0;
  return file >> period && period > 0 ? quota / period : kNoLimit;
}

double LeastLimit(const std::string& root, const std::string& controller, LimitReader read) {
  double least = kNoLimit;
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    // A line has the form number:controllers:group, where version 2 of cgroups names no
    // controllers.
    const std::vector<std::string> fields = absl::StrSplit(line, absl::MaxSplits(':', 2));
    if (fields.size() != 3) continue;
    const bool version_two = fields[1].empty();
    if (!version_two && !absl::StrContains("," + fields[1] + ",", "," + controller + ",")) continue;
    const std::string mount = absl::StrCat(root, "/sys/fs/cgroup/", version_two ? "" : controller);
    for (std::string group = fields[2];; group.resize(group.rfind('/'))) {
      least = std::min(least, read(mount + group, version_two));
      if (!absl::StrContains(group, '/')) break;
    }
  }
  return least;
}

int CpusInAffinityMask() {
  cpu_set_t cpus;
  if (sched_getaffinity(0, sizeof cpus, &cpus) == 0) return CPU_COUNT(&cpus);
  return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

}  // namespace

int UsableCpus(const std::string& root) {
  const double quota = std::ceil(LeastLimit(root, "cpu", CpuLimit));
  return static_cast<int>(std::min<double>(CpusInAffinityMask(), quota));
}

double UsableMemoryBytes(const std::string& root) {
  const double physical = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  return std::min(physical, LeastLimit(root, "memory", MemoryLimit));
}

double ThreadCpuSeconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

}  // namespace permea::server
