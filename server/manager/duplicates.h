// Two runs of one random stream repeat each other's samples, so a store keeps only one.
#ifndef PERMEA_SERVER_MANAGER_DUPLICATES_H_
#define PERMEA_SERVER_MANAGER_DUPLICATES_H_

#include "absl/status/statusor.h"
#include "server/store/store.h"

namespace permea::server {

// Whether a run that arrives should take the place of the one that is held. The same run wins
// whichever came first. Fails if the choice would lose samples, or would pull away an active job.
absl::StatusOr<bool> Supersedes(const JobRecord& arriving, const JobRecord& held);

// Whether the job that is `asked` for is the one that is `held`, perhaps with another budget.
bool Continues(const v1::Job& asked, const v1::Job& held);

// Why a new job with this one's stream is refused.
absl::Status RepeatedStream(const JobRecord& earlier);

}  // namespace permea::server

#endif  // PERMEA_SERVER_MANAGER_DUPLICATES_H_
