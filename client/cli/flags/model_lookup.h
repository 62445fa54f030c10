// Finds the stored model that a command's flags stand for.
#ifndef PERMEA_CLIENT_CLI_FLAGS_MODEL_LOOKUP_H_
#define PERMEA_CLIENT_CLI_FLAGS_MODEL_LOOKUP_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/cli/connection/invocation.h"
#include "client/cli/flags/model_flags.h"

namespace permea::cli {

// Every command that reads a model's data calls this in place of ReadModel(). It takes --job, or
// part of a name, and tells the user what it has filled in. The arguments then name that model in
// full. If several models fit, it fails with a list of them. If none does, it returns the name as
// it was given, for the next call to refuse.
absl::StatusOr<v1::ModelSpec> FindModel(Invocation& invocation,
                                        HeightUse height = HeightUse::kInQuery);

// Works as ReadModel(), for a command that must not guess. If the name is only part of those of
// some models, it fails with a list of them.
absl::StatusOr<v1::ModelSpec> ReadWholeModel(Invocation& invocation);

// Returns an indented line for each model, which names it in a shell. Each begins with a newline.
std::string ModelLines(const std::vector<v1::Model>& models);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_FLAGS_MODEL_LOOKUP_H_
