// The calls on directed walks, which are solved exactly and need no store.
#ifndef PERMEA_SERVER_RPC_DIRECTED_CALLS_H_
#define PERMEA_SERVER_RPC_DIRECTED_CALLS_H_

#include "permea/v1/directed.pb.h"
#include "permea/v1/query.pb.h"
#include "server/query/points.h"
#include "server/transport/chunks.h"

namespace permea::server {

ChunksOr<v1::QueryResponse> QueryDirected(const Model& model, const v1::QueryRequest& request,
                                          Points points);

absl::StatusOr<v1::TraceDirectedBoundariesResponse> HandleTraceDirectedBoundaries(
    const v1::TraceDirectedBoundariesRequest& request);

}  // namespace permea::server

#endif  // PERMEA_SERVER_RPC_DIRECTED_CALLS_H_
