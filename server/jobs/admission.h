// Whether a job is small enough to run here at all. It is judged from its plan, with no allocation.
#ifndef PERMEA_SERVER_JOBS_ADMISSION_H_
#define PERMEA_SERVER_JOBS_ADMISSION_H_

#include "absl/status/statusor.h"
#include "server/store/store.h"

namespace permea::server {

// The most that the job holds on this many threads, in bytes. Fails with kResourceExhausted if that
// is above `memory_bytes`, or if the job has too many bins.
absl::StatusOr<double> MemoryToReserve(const JobRecord& record, int threads, double memory_bytes);

}  // namespace permea::server

#endif  // PERMEA_SERVER_JOBS_ADMISSION_H_
