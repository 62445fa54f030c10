#include "server/rpc/lookup_calls.h"

namespace permea::server {

absl::StatusOr<v1::FindModelsResponse> HandleFindModels(const JobCatalog&,
                                                        const v1::FindModelsRequest&) {
  return absl::UnimplementedError("not built yet");
}

}  // namespace permea::server
