// Serves the explorer's page over HTTP, and passes the page's calls on to the API.
//
// It calls over a plain gRPC channel, and judges no token. What it checks itself is that no other
// site drives it.
#ifndef PERMEA_SERVER_WEB_GATEWAY_H_
#define PERMEA_SERVER_WEB_GATEWAY_H_

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/web/upstream.h"

namespace permea::web {

// A gateway starts this many threads, and each serves one connection at a time.
inline constexpr int kGatewayThreads = 32;

struct GatewayOptions {
  // The HOST:PORT to listen on. Port 0 picks a free one.
  std::string address;
  // These names are accepted in the Host header, beside HOST, localhost, this machine's name and IP
  // addresses.
  std::vector<std::string> host_names;
  // With a certificate it speaks HTTPS alone. With a CA, browsers need a certificate from that.
  std::optional<std::string> tls_cert_file;
  std::optional<std::string> tls_key_file;
  std::optional<std::string> tls_client_ca_file;
  // The commands that the page offers call this program, and reach the service with these flags.
  // Whoever may use the page can read them, so they hold no secret.
  std::string program = "permea";
  std::vector<std::string> service_flags;
};

// It is asked for each call, on any thread. The browser's token is printable ASCII, or empty.
using UpstreamFor = std::function<absl::StatusOr<Upstream>(const std::string& token)>;

// Fails if the address is malformed, or this program was built without the page.
absl::Status CheckCanStart(const GatewayOptions& options);

class Gateway {
 public:
  // The process must ignore SIGPIPE.
  static absl::StatusOr<std::unique_ptr<Gateway>> Start(GatewayOptions options,
                                                        UpstreamFor upstream_for);
  // Passes each browser's token on to the service at a gRPC target. The page's commands reach the
  // same service at `public_address`, which is HOST:PORT as it was bound.
  static absl::StatusOr<std::unique_ptr<Gateway>> StartInFrontOf(const std::string& target,
                                                                 const std::string& public_address,
                                                                 GatewayOptions options);
  // Cancels the queries in flight, and waits for them.
  ~Gateway();

  // Returns a URL such as "http://127.0.0.1:8080/".
  const std::string& url() const;

 private:
  struct Parts;
  explicit Gateway(std::unique_ptr<Parts> parts);
  std::unique_ptr<Parts> parts_;
};

}  // namespace permea::web

#endif  // PERMEA_SERVER_WEB_GATEWAY_H_
