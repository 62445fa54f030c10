// Finds the stored model that a command's flags stand for.
#ifndef PERMEA_CLIENT_CLI_FLAGS_MODEL_LOOKUP_H_
#define PERMEA_CLIENT_CLI_FLAGS_MODEL_LOOKUP_H_

#include "absl/status/statusor.h"
#include "client/cli/connection/invocation.h"
#include "client/cli/flags/model_flags.h"

namespace permea::cli {

// Every command that reads a model's data calls this in place of ReadModel().
absl::StatusOr<v1::ModelSpec> FindModel(Invocation& invocation,
                                        HeightUse height = HeightUse::kInQuery);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_FLAGS_MODEL_LOOKUP_H_
