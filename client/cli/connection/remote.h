// How a command reaches a remote service: its token, TLS, and its patience with a restart.
#ifndef PERMEA_CLIENT_CLI_CONNECTION_REMOTE_H_
#define PERMEA_CLIENT_CLI_CONNECTION_REMOTE_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/cli/input/command.h"
#include "client/client.h"

namespace permea::cli {

struct Remote {
  static std::vector<Flag> Flags();
  // Reads the settings from Flags() and from the environment.
  static absl::StatusOr<Remote> Read(const Arguments& arguments);

  // Warns if the token is about to cross a network unencrypted.
  absl::StatusOr<Client> Connect(const std::string& address) const;

  ClientOptions client;
  std::optional<double> reconnect_seconds;
  // The flags that were given for TLS, as another command would need them in any folder.
  std::vector<std::string> tls_words;
};

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_CONNECTION_REMOTE_H_
