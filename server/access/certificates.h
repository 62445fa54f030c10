// Checks of the PEM texts that TLS needs, because gRPC would only say that it cannot listen.
#ifndef PERMEA_SERVER_ACCESS_CERTIFICATES_H_
#define PERMEA_SERVER_ACCESS_CERTIFICATES_H_

#include <string>

#include "absl/status/status.h"

namespace permea::server {

// These look at the first certificate of a text, which in a chain is the server's own.
absl::Status CheckCertificate(const std::string& certificates);
// The other two require CheckCertificate().
absl::Status CheckKey(const std::string& key, const std::string& certificates);
bool HasExpired(const std::string& certificates);

}  // namespace permea::server

#endif  // PERMEA_SERVER_ACCESS_CERTIFICATES_H_
