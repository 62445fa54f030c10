// Settings that come from a flag, or else from its variable: --ca-cert from PERMEA_CA_CERT.
#ifndef PERMEA_CLIENT_CLI_CONNECTION_ENVIRONMENT_H_
#define PERMEA_CLIENT_CLI_CONNECTION_ENVIRONMENT_H_

#include <cstdlib>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "client/cli/input/command.h"
#include "client/cli/output/sink.h"
#include "server/process/home.h"

namespace permea::cli {

// An empty variable counts as unset.
inline std::optional<std::string> FromEnvironment(const std::string& name) {
  const char* value = std::getenv(name.c_str());
  if (value == nullptr || *value == '\0') return std::nullopt;
  return value;
}

// Expands a path that the user gave, which may begin with a tilde.
inline std::string UsersPath(const std::string& path) {
  if (const std::string remark = RemarkOnLiteralTilde(path); !remark.empty()) Tell(remark);
  return ExpandHome(path);
}

inline std::string VariableOf(const std::string& flag) {
  return "PERMEA_" + absl::AsciiStrToUpper(absl::StrReplaceAll(flag.substr(2), {{"-", "_"}}));
}

template <typename T>
absl::StatusOr<std::optional<T>> Setting(const Arguments& arguments, const std::string& flag,
                                         absl::StatusOr<T> (*parse)(const std::string&)) {
  if (arguments.Has(flag)) return arguments.Optional(flag, parse);
  Arguments environment;
  const std::string variable = VariableOf(flag);
  if (const auto text = FromEnvironment(variable)) environment.Add(variable, {*text});
  return environment.Optional(variable, parse);
}

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_CONNECTION_ENVIRONMENT_H_
