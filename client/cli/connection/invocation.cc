#include "client/cli/connection/invocation.h"

#include <filesystem>

#include "absl/strings/str_cat.h"
#include "client/cli/connection/environment.h"
#include "client/cli/input/values.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

absl::StatusOr<Format> ParseFormat(const std::string& text) {
  if (text == "table") return Format::kTable;
  if (text == "csv") return Format::kCsv;
  if (text == "json") return Format::kJson;
  return absl::InvalidArgumentError(Quoted(text) + " is not one of table, csv, json");
}

absl::StatusOr<std::string> ParseAddress(const std::string& text) {
  if (text.starts_with("unix:")) return text;
  const size_t colon = text.rfind(':');
  if (colon != std::string::npos && colon > 0 && text.find('/') == std::string::npos) {
    const absl::StatusOr<int> port = ParseSize(text.substr(colon + 1));
    if (port.ok() && *port < 65536) return text;
  }
  return absl::InvalidArgumentError(Quoted(text) + " is not HOST:PORT, such as 127.0.0.1:50051");
}

absl::StatusOr<double> ParseCheckpointSeconds(const std::string& text) {
  absl::StatusOr<double> seconds = ParseNumber(text);
  if (seconds.ok() && *seconds >= 0.001 && *seconds <= 86400) return seconds;
  return absl::InvalidArgumentError(Quoted(text) + " is not a number from 0.001 to 86400");
}

// A flag beats the environment, and between equals a server beats a directory.
absl::StatusOr<Service::Options> Locate(const Arguments& arguments) {
  Service::Options options;
  PERMEA_ASSIGN_OR_RETURN(options.server, arguments.Optional("--server", ParseAddress));
  const std::optional<std::string> usual_server = FromEnvironment("PERMEA_SERVER");
  if (usual_server && !options.server && !arguments.Has("--data")) {
    PERMEA_ASSIGN_OR_RETURN(options.server,
                            Arguments::About("PERMEA_SERVER", ParseAddress(*usual_server)));
  }
  options.checkpoint_flag = arguments.Has("--checkpoint-seconds");
  if (options.server) {
    PERMEA_ASSIGN_OR_RETURN(options.remote, Remote::Read(arguments));
    return options;
  }
  PERMEA_ASSIGN_OR_RETURN(options.checkpoint_seconds,
                          Setting(arguments, "--checkpoint-seconds", ParseCheckpointSeconds));
  const std::string directory =
      arguments.Has("--data") ? *arguments.Text("--data")
                              : UsersPath(FromEnvironment("PERMEA_DATA").value_or("permea-data"));
  if (directory.empty()) return absl::InvalidArgumentError("--data: the directory's name is empty");
  std::error_code error;
  options.data_directory = std::filesystem::absolute(directory, error);
  if (error) return SystemError(error.value(), "cannot find the working directory");
  return options;
}

}  // namespace

std::vector<Flag> Invocation::Flags() {
  const std::string heading = "Options of every command";
  std::vector<Flag> flags = {
      {"--server", "HOST:PORT", "A remote service (or PERMEA_SERVER)", heading},
      {"--data", "DIR", "A local store (or PERMEA_DATA) [./permea-data]", heading},
      {"--checkpoint-seconds", "S", "The most work that a local store can lose [25]", heading},
      {"--format", "table|csv|json", "How results are printed [table]", heading}};
  for (Flag& flag : Remote::Flags()) flags.push_back(std::move(flag));
  return flags;
}

absl::StatusOr<Invocation> Invocation::Create(std::string program, Arguments arguments) {
  PERMEA_ASSIGN_OR_RETURN(const std::optional<Format> format,
                          arguments.Optional("--format", ParseFormat));
  PERMEA_ASSIGN_OR_RETURN(Service::Options options, Locate(arguments));
  return Invocation{std::move(program), std::move(arguments), format.value_or(Format::kTable),
                    Service(std::move(options))};
}

std::string Invocation::CommandLine(const std::vector<std::string>& words) {
  std::string line = ShellWord(ProgramFromAnyFolder());
  for (const std::string& word : words) absl::StrAppend(&line, " ", ShellWord(word));
  for (const std::string& word : ServiceFlags()) absl::StrAppend(&line, " ", ShellWord(word));
  return line;
}

std::string Invocation::ProgramFromAnyFolder() const {
  if (program.find('/') == std::string::npos) return program;  // It is on the path.
  std::error_code ignored;
  return std::filesystem::absolute(program, ignored).lexically_normal().string();
}

std::vector<std::string> Invocation::ServiceFlags() {
  const Service::Options& place = service.options();
  std::vector<std::string> flags = place.remote.tls_words;
  flags.insert(flags.end(),
               {place.server ? "--server" : "--data", place.server.value_or(place.data_directory)});
  return flags;
}

}  // namespace permea::cli
