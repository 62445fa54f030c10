// An HTTP server, plain or with TLS, that hangs up on a connection which sends too much. httplib
// alone would keep any amount of headers in memory, before anyone is asked for a token.
#ifndef PERMEA_CLIENT_WEB_HTTP_SERVER_H_
#define PERMEA_CLIENT_WEB_HTTP_SERVER_H_

#include <memory>

#include "absl/status/statusor.h"
#include "client/web/gateway.h"
#include "httplib.h"

namespace permea::web {

// It answers one request on each connection.
absl::StatusOr<std::unique_ptr<httplib::Server>> NewHttpServer(const GatewayOptions& options);

}  // namespace permea::web

#endif  // PERMEA_CLIENT_WEB_HTTP_SERVER_H_
