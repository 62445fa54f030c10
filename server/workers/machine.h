// What this process may use of its machine.
#ifndef PERMEA_SERVER_WORKERS_MACHINE_H_
#define PERMEA_SERVER_WORKERS_MACHINE_H_

#include <string>

namespace permea::server {

// These two heed the process's cgroup and those above it. `root` is prepended to /proc and /sys.

// Returns the CPUs in the affinity mask, or the quota of CPU time rounded up, whichever is less.
int UsableCpus(const std::string& root = "");

// Returns the physical memory, or the limit on it.
double UsableMemoryBytes(const std::string& root = "");

// Returns the CPU time of the calling thread.
double ThreadCpuSeconds();

}  // namespace permea::server

#endif  // PERMEA_SERVER_WORKERS_MACHINE_H_
