// Serves the explorer's page over HTTP, and passes the page's calls on to the API.
//
// It is a client like any other, and knows no physics and no tokens: `client_for` decides what a
// browser's token is good for. What it checks itself is that no other site drives it.
#ifndef PERMEA_CLIENT_WEB_GATEWAY_H_
#define PERMEA_CLIENT_WEB_GATEWAY_H_

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace permea {
class Client;
}

namespace permea::web {

struct GatewayOptions {
  // HOST:PORT. Port 0 picks a free one.
  std::string address;
  // Accepted in the Host header, beside HOST, localhost, this machine's name and IP addresses.
  std::vector<std::string> host_names;
  // With a certificate it speaks HTTPS alone. With a CA, browsers need a certificate from that.
  std::string tls_cert_file;
  std::string tls_key_file;
  std::string tls_client_ca_file;
  // Called for each call of the API, on any thread. The token is printable ASCII, or empty.
  std::function<absl::StatusOr<Client>(const std::string& token)> client_for;
};

// Fails if this program was built without the page.
absl::Status CheckPageIsBuilt();

class Gateway {
 public:
  // The process must ignore SIGPIPE.
  static absl::StatusOr<std::unique_ptr<Gateway>> Start(GatewayOptions options);
  // Cancels the queries in flight, and waits for them.
  ~Gateway();

  // Such as "http://127.0.0.1:8080/".
  const std::string& url() const;

 private:
  struct Parts;
  explicit Gateway(std::unique_ptr<Parts> parts);
  std::unique_ptr<Parts> parts_;
};

}  // namespace permea::web

#endif  // PERMEA_CLIENT_WEB_GATEWAY_H_
