// Two runs of one random stream repeat each other's samples, so a store keeps only one.
#ifndef PERMEA_SERVER_MANAGER_DUPLICATES_H_
#define PERMEA_SERVER_MANAGER_DUPLICATES_H_

#include "absl/status/statusor.h"
#include "server/store/store.h"

namespace permea::server {

// Returns whether a run that arrives should take the place of the one that is held. The same run
// wins whichever came first. Fails if the choice would lose samples, or would pull away an active
// job.
absl::StatusOr<bool> Supersedes(const JobRecord& arriving, const JobRecord& held);

// Returns whether the job that is `asked` for is the one that is `held`, perhaps with another
// budget.
bool Continues(const v1::Job& asked, const v1::Job& held);

// Returns the error that refuses a new job with the same random stream as `earlier`.
absl::Status RepeatedStream(const JobRecord& earlier);

}  // namespace permea::server

#endif  // PERMEA_SERVER_MANAGER_DUPLICATES_H_
