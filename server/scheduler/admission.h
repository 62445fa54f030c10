// Whether a job is small enough to run here at all, and when its turn comes. It is judged from its
// plan, with no allocation.
#ifndef PERMEA_SERVER_SCHEDULER_ADMISSION_H_
#define PERMEA_SERVER_SCHEDULER_ADMISSION_H_

#include <vector>

#include "absl/status/statusor.h"
#include "server/store/store.h"

namespace permea::server {

// Returns the most that the job holds on this many threads, in bytes. Fails with kResourceExhausted
// if that is above `memory_bytes`, or if the job has too many bins.
absl::StatusOr<double> MemoryToReserve(const JobRecord& record, int threads, double memory_bytes);

struct MemoryClaim {
  double bytes;
  bool running;
};

// Returns the places of the waiting jobs that start now, given all active jobs in the order of
// their turns. A job may pass one that waits, but only in memory that this one will not need. So no
// job waits for longer than those that came before it take.
std::vector<size_t> JobsToStart(const std::vector<MemoryClaim>& jobs, double memory_bytes);

}  // namespace permea::server

#endif  // PERMEA_SERVER_SCHEDULER_ADMISSION_H_
