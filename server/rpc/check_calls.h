#ifndef PERMEA_SERVER_RPC_CHECK_CALLS_H_
#define PERMEA_SERVER_RPC_CHECK_CALLS_H_

#include "permea/v1/store.pb.h"
#include "server/catalog/job_catalog.h"
#include "server/transport/chunks.h"

namespace permea::server {

ChunksOr<v1::CheckStoreResponse> HandleCheckStore(const JobCatalog& jobs);

}  // namespace permea::server

#endif  // PERMEA_SERVER_RPC_CHECK_CALLS_H_
