// The limits that `ulimit`, a scheduler or a container sets on this process.
//
// gRPC and RocksDB end the process when they get no thread or no memory, so a program looks at its
// limits before it calls either, and leaves them room.
#ifndef PERMEA_SERVER_PROCESS_LIMITS_H_
#define PERMEA_SERVER_PROCESS_LIMITS_H_

#include <string>

#include "absl/status/status.h"

namespace permea {

// Call it before the first thread starts. It takes all the open files that the process may have,
// and makes threads cheap if address space is limited. If a limit is too low to work under, it
// fails with kResourceExhausted and names it.
absl::Status FitProcessToLimits();

// Returns how many of `wanted` more threads could start now, beside those that gRPC and RocksDB
// will start.
int StartableThreads(int wanted);
inline bool HasRoomForThreads(int count) { return StartableThreads(count) == count; }

// Returns what the limits on address space and on data leave once this many more threads have
// started, less a reserve for the libraries. It is infinite if neither is set.
double AddressableBytes(int threads);

// Returns an ending for a message about memory, such as " under ulimit -v 500000", or nothing if
// there is no such limit.
std::string MemoryLimitRemark();

// These are kResourceExhausted, and name the limit.
absl::Status TooFewThreads();
absl::Status TooFewOpenFiles();

}  // namespace permea

#endif  // PERMEA_SERVER_PROCESS_LIMITS_H_
