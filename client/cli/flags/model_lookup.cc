#include "client/cli/flags/model_lookup.h"

namespace permea::cli {

absl::StatusOr<v1::ModelSpec> FindModel(Invocation& invocation, HeightUse height) {
  return ReadModel(invocation.arguments, height);
}

}  // namespace permea::cli
