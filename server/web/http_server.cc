#include "server/web/http_server.h"

#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <chrono>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace permea::web {
namespace {

constexpr std::chrono::milliseconds kPauseAfterFailedAccept(10);

bool RequireClientCertificates(SSL_CTX* tls, const std::string& authority_file) {
  SSL_CTX_set_verify(tls, SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT, nullptr);
  // Without a context, OpenSSL fails every resumed session that has a client certificate.
  const std::array<unsigned char, 1> context = {1};
  return SSL_CTX_set_session_id_context(tls, context.data(), context.size()) == 1 &&
         SSL_CTX_load_verify_locations(tls, authority_file.c_str(), nullptr) == 1;
}

absl::StatusOr<std::shared_ptr<SSL_CTX>> NewTlsContext(const GatewayOptions& options) {
  if (!options.tls_cert_file) return nullptr;
  const std::shared_ptr<SSL_CTX> tls(SSL_CTX_new(TLS_server_method()), SSL_CTX_free);
  const std::string key_file = options.tls_key_file.value_or("");
  if (tls == nullptr || SSL_CTX_set_min_proto_version(tls.get(), TLS1_2_VERSION) != 1 ||
      SSL_CTX_use_certificate_chain_file(tls.get(), options.tls_cert_file->c_str()) != 1 ||
      SSL_CTX_use_PrivateKey_file(tls.get(), key_file.c_str(), SSL_FILETYPE_PEM) != 1 ||
      SSL_CTX_check_private_key(tls.get()) != 1 ||
      (options.tls_client_ca_file &&
       !RequireClientCertificates(tls.get(), *options.tls_client_ca_file))) {
    return absl::InvalidArgumentError(
        "the explorer cannot use the TLS certificate and key; check that they are PEM and match");
  }
  SSL_CTX_set_options(tls.get(), SSL_OP_NO_RENEGOTIATION);
  // OpenSSL then returns after each record that has no data, so that deadlines hold for those too.
  SSL_CTX_clear_mode(tls.get(), SSL_MODE_AUTO_RETRY);
  return tls;
}

void SetOption(int socket, int level, int name, int value) {
  setsockopt(socket, level, name, &value, sizeof value);
}

// It takes the first of the host's addresses that works, and returns -1 if none does.
int Listen(const std::string& host, int port) {
  const addrinfo hints = {.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (getaddrinfo(host.c_str(), absl::StrCat(port).c_str(), &hints, &found) != 0) return -1;
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> addresses(found, freeaddrinfo);
  for (const addrinfo* at = found; at != nullptr; at = at->ai_next) {
    const int listener = socket(at->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (listener < 0) continue;
    SetOption(listener, SOL_SOCKET, SO_REUSEADDR, 1);
    SetOption(listener, IPPROTO_TCP, TCP_NODELAY, 1);  // which its connections inherit
    if (at->ai_family == AF_INET6) SetOption(listener, IPPROTO_IPV6, IPV6_V6ONLY, 0);
    if (bind(listener, at->ai_addr, at->ai_addrlen) == 0 && listen(listener, SOMAXCONN) == 0) {
      return listener;
    }
    close(listener);
  }
  return -1;
}

}  // namespace

absl::StatusOr<std::unique_ptr<HttpServer>> HttpServer::Start(const std::string& host, int port,
                                                              const GatewayOptions& options,
                                                              HttpHeaders headers,
                                                              Handler handler) {
  std::unique_ptr<HttpServer> server(new HttpServer(std::move(headers), std::move(handler)));
  PERMEA_ASSIGN_OR_RETURN(server->tls_, NewTlsContext(options));
  server->listener_ = Listen(host, port);
  if (server->listener_ < 0) {
    return absl::UnavailableError(
        absl::StrCat("the explorer cannot listen on ", options.address,
                     "; name an address of this machine, and a free port from 1024 up"));
  }
  for (int i = 0; i < kGatewayThreads; ++i) {
    server->threads_.emplace_back(&HttpServer::ServeConnections, server.get());
  }
  return server;
}

HttpServer::~HttpServer() {
  if (listener_ < 0) return;
  stopping_ = true;
  shutdown(listener_, SHUT_RDWR);  // wakes the threads that wait for a connection
  for (std::thread& thread : threads_) thread.join();
  close(listener_);
}

int HttpServer::port() const {
  // The port is at the same place in an IPv4 address.
  sockaddr_in6 address = {};
  socklen_t size = sizeof address;
  getsockname(listener_, reinterpret_cast<sockaddr*>(&address), &size);
  return ntohs(address.sin6_port);
}

void HttpServer::ServeConnections() const {
  while (!stopping_) {
    const int socket = accept4(listener_, nullptr, nullptr, SOCK_CLOEXEC | SOCK_NONBLOCK);
    if (socket < 0) {
      // The process may have run out of descriptors for a while.
      std::this_thread::sleep_for(kPauseAfterFailedAccept);
      continue;
    }
    ByteStream stream(socket, tls_.get());
    HttpExchange exchange(stream, headers_);
    if (exchange.ReadHead()) handler_(exchange);
  }
}

}  // namespace permea::web
