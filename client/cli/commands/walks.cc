#include "client/cli/commands/commands.h"

namespace permea::cli {

Command WalksCommand() { return {.name = "walks"}; }

}  // namespace permea::cli
