// Reads all that a job has stored, and says what any damage means for it.
#ifndef PERMEA_SERVER_CATALOG_CHECKING_H_
#define PERMEA_SERVER_CATALOG_CHECKING_H_

#include "absl/status/statusor.h"
#include "core/model/stop_flag.h"
#include "permea/v1/store.pb.h"
#include "server/store/store.h"

namespace permea::server {

// `record` is one of the snapshot's. Fails only if it is stopped.
absl::StatusOr<v1::CheckStoreResponse> CheckJob(Snapshot& snapshot, const JobRecord& record,
                                                const StopFlag& stop);

// Returns the error for a job whose record speaks of a table that a repair did not find.
absl::Status LostPart(uint64_t job);

}  // namespace permea::server

#endif  // PERMEA_SERVER_CATALOG_CHECKING_H_
