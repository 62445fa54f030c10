// Ctrl-C, SIGTERM, a scheduler's warning and a closed terminal only raise a flag, on whichever
// thread they land, and the command that sees it leaves in good order. A second Ctrl-C or SIGTERM,
// two seconds or more after the first, ends the process at once, for the case that leaving is
// stuck.
#ifndef PERMEA_CLIENT_CLI_PROCESS_SIGNALS_H_
#define PERMEA_CLIENT_CLI_PROCESS_SIGNALS_H_

namespace permea::cli {

// Call first in main(). Also turns SIGPIPE and SIGXFSZ into write errors, and keeps a closed
// standard descriptor from being reused for a file of the store.
void PrepareProcess();

bool StopRequested();

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_PROCESS_SIGNALS_H_
