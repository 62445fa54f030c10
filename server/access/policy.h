// Who may make which call. A policy is immutable, and safe on any thread.
#ifndef PERMEA_SERVER_ACCESS_POLICY_H_
#define PERMEA_SERVER_ACCESS_POLICY_H_

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "server/access/options.h"
#include "server/access/tokens.h"
#include "server/monitor/log.h"

namespace permea::server {

// The PEM texts that TLS needs.
struct TlsIdentity {
  std::string certificates;
  std::string key;
  std::optional<std::string> client_authorities;
};

// `method` is a path such as "/permea.v1.Permea/Query".
Right RightNeededFor(absl::string_view method);

struct AccessPolicy {
  // Reads the files, and logs what is unwise. Fails with kInvalidArgument, also if strangers could
  // call an `exposed` server: one that listens beyond loopback.
  static absl::StatusOr<AccessPolicy> Load(const AccessOptions& options, bool exposed,
                                           const Log& log);

  // Returns ok, kUnauthenticated or kPermissionDenied. `authorization` is that header, or empty.
  absl::Status Admit(absl::string_view method, absl::string_view authorization) const;

  std::optional<Tokens> tokens;
  std::optional<TlsIdentity> tls;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_ACCESS_POLICY_H_
