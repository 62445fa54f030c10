// An HTTP server, plain or with TLS, with a fixed number of threads that each serve one connection.
// It bounds the time and the memory that a stranger can make it spend before any token is checked.
#ifndef PERMEA_SERVER_WEB_HTTP_SERVER_H_
#define PERMEA_SERVER_WEB_HTTP_SERVER_H_

#include <atomic>
#include <functional>
#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "absl/status/statusor.h"
#include "server/web/gateway.h"
#include "server/web/http_exchange.h"

namespace permea::web {

class HttpServer {
 public:
  // It is called on any of the threads, once the head of a request has been read, and must respond.
  using Handler = std::function<void(HttpExchange&)>;

  // Port 0 picks a free one. `options` has the files of TLS. Every response gets the `headers`.
  static absl::StatusOr<std::unique_ptr<HttpServer>> Start(const std::string& host, int port,
                                                           const GatewayOptions& options,
                                                           HttpHeaders headers, Handler handler);
  // Waits for the connections that are being served.
  ~HttpServer();

  int port() const;

 private:
  HttpServer(HttpHeaders headers, Handler handler)
      : headers_(std::move(headers)), handler_(std::move(handler)) {}
  void ServeConnections() const;

  const HttpHeaders headers_;
  const Handler handler_;
  std::shared_ptr<SSL_CTX> tls_;  // null without TLS
  int listener_ = -1;
  std::atomic<bool> stopping_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace permea::web

#endif  // PERMEA_SERVER_WEB_HTTP_SERVER_H_
