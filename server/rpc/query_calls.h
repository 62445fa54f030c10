#ifndef PERMEA_SERVER_RPC_QUERY_CALLS_H_
#define PERMEA_SERVER_RPC_QUERY_CALLS_H_

#include "permea/v1/query.pb.h"
#include "server/query/histograms.h"
#include "server/transport/chunks.h"

namespace permea::server {

ChunksOr<v1::QueryResponse> HandleQuery(Histograms& histograms, const v1::QueryRequest& request);

}  // namespace permea::server

#endif  // PERMEA_SERVER_RPC_QUERY_CALLS_H_
