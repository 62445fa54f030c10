// The flags for the options of a polymer, which become words of its name.
#ifndef PERMEA_CLIENT_CLI_FLAGS_POLYMER_FLAGS_H_
#define PERMEA_CLIENT_CLI_FLAGS_POLYMER_FLAGS_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/cli/input/command.h"

namespace permea::cli {

std::vector<Flag> PolymerFlags();
// Returns their names without the dashes, such as "size".
std::vector<std::string> PolymerOptionNames();

// Leaves only the letters of --sequence, and reads them from its @FILE. It is done once, since the
// file may be a pipe.
absl::Status ReadSequenceFile(Arguments& arguments);

// Returns what the flags add to the name of a model, such as " vary=u size".
absl::StatusOr<std::string> ReadPolymerOptions(const Arguments& arguments, bool with_height);

// Returns the preset and the flags that stand for a model's name. A title stays one word.
std::vector<std::string> WordsOfName(const std::string& name);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_FLAGS_POLYMER_FLAGS_H_
