// What this process may use of its machine.
#ifndef PERMEA_SERVER_JOBS_MACHINE_H_
#define PERMEA_SERVER_JOBS_MACHINE_H_

#include <string>

namespace permea::server {

// The CPUs in the affinity mask.
int UsableCpus();

// The physical memory, or the limit of the process's cgroup or of one above it, whichever is least.
// `root` is prepended to /proc and /sys.
double UsableMemoryBytes(const std::string& root = "");

// Of the calling thread.
double ThreadCpuSeconds();

}  // namespace permea::server

#endif  // PERMEA_SERVER_JOBS_MACHINE_H_
