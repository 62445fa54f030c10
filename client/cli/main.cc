#include <string>
#include <vector>

#include "client/cli/commands/commands.h"
#include "client/cli/connection/environment.h"
#include "client/cli/connection/invocation.h"
#include "client/cli/flags/polymer_flags.h"
#include "client/cli/process/signals.h"
#include "client/cli/report/advice.h"
#include "core/base/status_macros.h"
#include "server/process/limits.h"
#include "server/server.h"

namespace permea::cli {
namespace {

Program DescribeProgram() {
  return {.summary = "Permea: lattice polymers near a permeable interface.",
          .details = R"(Examples:
  permea run pulled-localised --length 128 --time 30s
  permea query pulled-localised --length 128 -w 1:3:5 -y 2
  permea diagram pulled-localised --output phases.png

permea COMMAND --help shows a command's options, and permea --version the version.
The exit status is 0 on success, 2 for a request that is wrong in itself, else 1.)",
          .version = ProductVersion(),
          .commands = {RunCommand(),       EnumerateCommand(), JobsCommand(),    WatchCommand(),
                       CancelCommand(),    ResumeCommand(),    QueryCommand(),   DiagramCommand(),
                       CurvesCommand(),    CriticalCommand(),  WalksCommand(),   ExploreCommand(),
                       HistogramCommand(), ModelsCommand(),    DeleteCommand(),  ExportCommand(),
                       ImportCommand(),    BackupCommand(),    RestoreCommand(), CheckCommand(),
                       RepairCommand(),    LearnCommand(),     ShardCommand(),   HealthCommand(),
                       KeeperCommand()},
          .flags_of_every_command = Invocation::Flags()};
}

void ExpandPaths(const std::vector<Flag>& flags, Arguments& arguments) {
  for (const Flag& flag : flags) {
    if (!flag.NamesAPath() || !arguments.Has(flag.name)) continue;
    std::vector<std::string> paths = arguments.Words(flag.name);
    for (std::string& path : paths) path = UsersPath(path);
    arguments.Add(flag.name, std::move(paths));
  }
}

absl::Status Execute(const std::string& called_as, std::vector<std::string> words) {
  const Program program = DescribeProgram();
  PERMEA_ASSIGN_OR_RETURN(Request request, ParseCommandLine(program, std::move(words)));
  if (request.command == nullptr) return StandardOutput().Write(request.text);

  PERMEA_RETURN_IF_ERROR(FitProcessToLimits());
  ExpandPaths(request.command->flags, request.arguments);
  ExpandPaths(program.flags_of_every_command, request.arguments);
  PERMEA_RETURN_IF_ERROR(ReadSequenceFile(request.arguments));
  PERMEA_ASSIGN_OR_RETURN(Invocation invocation,
                          Invocation::Create(called_as, std::move(request.arguments)));
  absl::Status status = request.command->run(invocation);
  if (absl::IsNotFound(status) && invocation.service.lacks_data()) {
    status =
        absl::NotFoundError(std::string(status.message()) + "\n" + AdviceOnMissingData(invocation));
  }
  if (absl::IsNotFound(status) && invocation.service.standing_in()) {
    status = absl::NotFoundError(std::string(status.message()) + "\n(there is no data directory " +
                                 ShellWord(invocation.service.options().data_directory) + ")");
  }
  const absl::Status closed = invocation.service.Close();
  if (!status.ok() && !closed.ok()) Tell("permea: " + std::string(closed.message()));
  return status.ok() ? closed : status;
}

}  // namespace
}  // namespace permea::cli

int main(int argc, char** argv) {
  permea::cli::PrepareProcess();
  const absl::Status status = permea::cli::Execute(argv[0], {argv + 1, argv + argc});
  if (status.ok()) return 0;
  if (!status.message().empty()) permea::cli::Tell("permea: " + std::string(status.message()));
  return absl::IsInvalidArgument(status) || absl::IsOutOfRange(status) ? 2 : 1;
}
