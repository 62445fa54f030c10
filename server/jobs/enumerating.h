// Drives an enumeration job. Its tallies appear only when every walk has been counted.
#ifndef PERMEA_SERVER_JOBS_ENUMERATING_H_
#define PERMEA_SERVER_JOBS_ENUMERATING_H_

#include "absl/status/status.h"
#include "server/jobs/run.h"

namespace permea::server {

// The Run::Driver of an enumeration.
absl::Status DriveEnumeration(Run& run);

}  // namespace permea::server

#endif  // PERMEA_SERVER_JOBS_ENUMERATING_H_
