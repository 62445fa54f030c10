#include "client/cli/connection/remote.h"

#include <filesystem>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "client/cli/connection/environment.h"
#include "client/cli/input/values.h"
#include "client/cli/output/sink.h"
#include "client/cli/output/text.h"
#include "client/cli/process/signals.h"
#include "compat/grpc_log.h"
#include "core/base/status_macros.h"
#include "server/server.h"

namespace permea::cli {
namespace {

absl::StatusOr<bool> ParseSwitch(const std::string& text) {
  bool on = false;
  if (absl::SimpleAtob(text, &on)) return on;
  return absl::InvalidArgumentError(Quoted(text) + " is neither 1 nor 0");
}

absl::StatusOr<double> ParsePatience(const std::string& text) {
  return text == "0" || text == "0s" ? 0 : ParseDuration(text);
}

absl::Status ReadTls(const Arguments& arguments, Remote& remote) {
  std::optional<TlsOptions>& tls = remote.client.tls;
  if (arguments.Has("--tls")) {
    tls.emplace();
  } else {
    PERMEA_ASSIGN_OR_RETURN(const std::optional<bool> on, Setting(arguments, "--tls", ParseSwitch));
    if (on.value_or(false)) tls.emplace();
  }
  if (tls) remote.tls_words = {"--tls"};
  for (const auto& [flag, member] : {std::pair("--ca-cert", &TlsOptions::ca_cert_file),
                                     std::pair("--client-cert", &TlsOptions::client_cert_file),
                                     std::pair("--client-key", &TlsOptions::client_key_file),
                                     std::pair("--tls-name", &TlsOptions::server_name)}) {
    const std::optional<std::string> given = arguments.Text(flag);
    const std::optional<std::string> text = given ? given : FromEnvironment(VariableOf(flag));
    if (!text) continue;
    if (!tls) tls.emplace();
    const bool is_file = member != &TlsOptions::server_name;
    *tls.*member = is_file ? UsersPath(*text) : *text;
    std::error_code ignored;
    remote.tls_words.insert(
        remote.tls_words.end(),
        {flag, is_file ? std::filesystem::absolute(*tls.*member, ignored).string() : *text});
  }
  return absl::OkStatus();
}

}  // namespace

std::vector<Flag> Remote::Flags() {
  const std::string heading = "Options for --server (or PERMEA_TLS, ...; a token is PERMEA_TOKEN)";
  return {{"--tls", "", "Use TLS; each of the next four implies it", heading},
          {"--ca-cert", "FILE", "The authority to trust [the system's]", heading},
          {"--client-cert", "FILE", "A certificate to show, for mutual TLS", heading},
          {"--client-key", "FILE", "Its private key", heading},
          {"--tls-name", "NAME", "The name in the server's certificate [HOST]", heading},
          {"--reconnect", "TIME", "How long to wait for a server that has gone", heading}};
}

absl::StatusOr<Remote> Remote::Read(const Arguments& arguments) {
  Remote remote = {.client = {.should_stop = StopRequested}};
  // A secret that comes from a file often ends in a newline.
  remote.client.token = FromEnvironment("PERMEA_TOKEN").value_or("");
  absl::StripAsciiWhitespace(&remote.client.token);
  PERMEA_RETURN_IF_ERROR(ReadTls(arguments, remote));
  PERMEA_ASSIGN_OR_RETURN(remote.reconnect_seconds,
                          Setting(arguments, "--reconnect", ParsePatience));
  return remote;
}

absl::StatusOr<Client> Remote::Connect(const std::string& address) const {
  // The client's own error says what gRPC would print about a handshake, and the remedy too.
  if (!FromEnvironment("GRPC_VERBOSITY")) compat::DivertGrpcLog([](bool, absl::string_view) {});
  absl::StatusOr<Client> connected = Client::Connect(address, client);
  if (connected.ok() && !client.token.empty() && !client.tls && !address.starts_with("unix:") &&
      !IsLoopback(address)) {
    Tell("permea: warning: the token goes to " + OnOneLine(address) +
         " unencrypted; use TLS or an SSH tunnel");
  }
  return connected;
}

}  // namespace permea::cli
