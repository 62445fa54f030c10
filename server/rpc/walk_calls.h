// The call that draws single walks.
#ifndef PERMEA_SERVER_RPC_WALK_CALLS_H_
#define PERMEA_SERVER_RPC_WALK_CALLS_H_

#include "core/walks/last_walk_source.h"
#include "permea/v1/walks.pb.h"
#include "server/query/histograms.h"
#include "server/transport/chunks.h"

namespace permea::server {

ChunksOr<v1::DrawWalksResponse> HandleDrawWalks(const JobCatalog& jobs, Histograms& histograms,
                                                LastWalkSource& last_source,
                                                const v1::DrawWalksRequest& request,
                                                const StopFlag& stop);

}  // namespace permea::server

#endif  // PERMEA_SERVER_RPC_WALK_CALLS_H_
