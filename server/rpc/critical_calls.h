#ifndef PERMEA_SERVER_RPC_CRITICAL_CALLS_H_
#define PERMEA_SERVER_RPC_CRITICAL_CALLS_H_

#include "permea/v1/critical.pb.h"
#include "server/catalog/job_catalog.h"
#include "server/query/histograms.h"
#include "server/transport/chunks.h"

namespace permea::server {

ChunksOr<v1::FindCriticalPointsResponse> HandleFindCriticalPoints(
    const JobCatalog& jobs, Histograms& histograms, const v1::FindCriticalPointsRequest& request);

}  // namespace permea::server

#endif  // PERMEA_SERVER_RPC_CRITICAL_CALLS_H_
