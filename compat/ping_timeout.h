// Newer versions of gRPC wait this long for the answer to a keepalive ping, by default a minute,
// whatever GRPC_ARG_KEEPALIVE_TIMEOUT_MS says. Older ones ignore the setting.
#ifndef PERMEA_COMPAT_PING_TIMEOUT_H_
#define PERMEA_COMPAT_PING_TIMEOUT_H_

namespace permea::compat {

inline constexpr char kPingTimeoutMilliseconds[] = "grpc.http2.ping_timeout_ms";

}  // namespace permea::compat

#endif  // PERMEA_COMPAT_PING_TIMEOUT_H_
