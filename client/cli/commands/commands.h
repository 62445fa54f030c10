// The commands of `permea`. To add one, declare it here and list it in main.cc.
#ifndef PERMEA_CLIENT_CLI_COMMANDS_COMMANDS_H_
#define PERMEA_CLIENT_CLI_COMMANDS_COMMANDS_H_

#include "client/cli/input/command.h"

namespace permea::cli {

// start_commands.cc
Command RunCommand();
Command EnumerateCommand();
Command ResumeCommand();

// job_commands.cc
Command JobsCommand();
Command WatchCommand();
Command CancelCommand();
Command KeeperCommand();

// model_commands.cc
Command HistogramCommand();
Command ModelsCommand();
Command DeleteCommand();

// transfer_commands.cc
Command ImportCommand();
Command BackupCommand();
Command RestoreCommand();

// damage_commands.cc
Command CheckCommand();
Command RepairCommand();

// shard_commands.cc
Command LearnCommand();
Command ShardCommand();

// One file each.
Command QueryCommand();
Command DiagramCommand();
Command CurvesCommand();
Command CriticalCommand();
Command ExportCommand();
Command HealthCommand();
Command ExploreCommand();

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_COMMANDS_COMMANDS_H_
