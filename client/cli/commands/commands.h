// The commands of `permea`. To add one, declare it here and list it in client/cli/main.cc.
#ifndef PERMEA_CLIENT_CLI_COMMANDS_COMMANDS_H_
#define PERMEA_CLIENT_CLI_COMMANDS_COMMANDS_H_

#include "client/cli/input/command.h"

namespace permea::cli {

// These are in start.cc.
Command RunCommand();
Command EnumerateCommand();
Command ResumeCommand();

// These are in jobs.cc.
Command JobsCommand();
Command WatchCommand();
Command CancelCommand();
Command KeeperCommand();

// These are in models.cc.
Command HistogramCommand();
Command ModelsCommand();
Command DeleteCommand();

// These are in transfer.cc.
Command ImportCommand();
Command BackupCommand();
Command RestoreCommand();

// These are in damage.cc.
Command CheckCommand();
Command RepairCommand();

// These are in shards.cc.
Command LearnCommand();
Command ShardCommand();

// Each of these has a file of its own.
Command QueryCommand();
Command DiagramCommand();
Command CurvesCommand();
Command CriticalCommand();
Command WalksCommand();
Command ExportCommand();
Command HealthCommand();
Command ExploreCommand();

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_COMMANDS_COMMANDS_H_
