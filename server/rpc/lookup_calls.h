// The call that finds models from an incomplete name.
#ifndef PERMEA_SERVER_RPC_LOOKUP_CALLS_H_
#define PERMEA_SERVER_RPC_LOOKUP_CALLS_H_

#include "absl/status/statusor.h"
#include "permea/v1/lookup.pb.h"
#include "server/catalog/job_catalog.h"

namespace permea::server {

absl::StatusOr<v1::FindModelsResponse> HandleFindModels(const JobCatalog& jobs,
                                                        const v1::FindModelsRequest& request);

}  // namespace permea::server

#endif  // PERMEA_SERVER_RPC_LOOKUP_CALLS_H_
