#ifndef PERMEA_SERVER_ACCESS_OPTIONS_H_
#define PERMEA_SERVER_ACCESS_OPTIONS_H_

#include <optional>
#include <string>

namespace permea {

// Who may call over the network; docs/access.md has the rules. The files are read once, at the
// start, and those of TLS are PEM.
struct AccessOptions {
  std::optional<std::string> token_file;
  std::optional<std::string> tls_cert_file;
  std::optional<std::string> tls_key_file;
  // If this is set, clients must show a certificate that one of these authorities has signed.
  std::optional<std::string> tls_client_ca_file;
  // Permits an address beyond loopback with neither tokens nor client certificates.
  bool allow_unauthenticated = false;
};

}  // namespace permea

#endif  // PERMEA_SERVER_ACCESS_OPTIONS_H_
