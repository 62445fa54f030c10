// One run of one command: its arguments, and what the flags of every command make of them.
#ifndef PERMEA_CLIENT_CLI_CONNECTION_INVOCATION_H_
#define PERMEA_CLIENT_CLI_CONNECTION_INVOCATION_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/cli/connection/service.h"
#include "client/cli/input/command.h"
#include "client/cli/output/rows.h"

namespace permea::cli {

struct Invocation {
  // `program` is the name by which the user called us. Connects to nothing yet.
  static absl::StatusOr<Invocation> Create(std::string program, Arguments arguments);
  static std::vector<Flag> Flags();

  // Returns a line for the shell that runs `words` against this same service, from any folder.
  std::string CommandLine(const std::vector<std::string>& words);
  // These two are what such a line has before and after `words`, not yet quoted.
  std::string ProgramFromAnyFolder() const;
  std::vector<std::string> ServiceFlags();

  std::string program;
  Arguments arguments;
  Format format = Format::kTable;
  Service service;
};

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_CONNECTION_INVOCATION_H_
