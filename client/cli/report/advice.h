// The server's messages name no command, since they serve every client. This adds the commands.
#ifndef PERMEA_CLIENT_CLI_REPORT_ADVICE_H_
#define PERMEA_CLIENT_CLI_REPORT_ADVICE_H_

#include <string>

#include "client/cli/connection/invocation.h"

namespace permea::cli {

// Returns what to type after the store has lacked the job or the data that a command names.
std::string AdviceOnMissingData(Invocation& invocation);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_REPORT_ADVICE_H_
