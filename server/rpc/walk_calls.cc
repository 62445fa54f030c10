#include "server/rpc/walk_calls.h"

namespace permea::server {

ChunksOr<v1::DrawWalksResponse> HandleDrawWalks(const JobCatalog&, Histograms&,
                                                const v1::DrawWalksRequest&, const StopFlag&) {
  return absl::UnimplementedError("not built yet");
}

}  // namespace permea::server
