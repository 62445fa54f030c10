#include "client/web/http_server.h"

#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>

namespace permea::web {
namespace {

constexpr size_t kLargestBodyBytes = 1 << 20;
constexpr size_t kMostBytesReceived = 2 * kLargestBodyBytes;
// Browsers open connections that they may never use.
constexpr int kIdleSeconds = 1;

class BoundedStream final : public httplib::Stream {
 public:
  explicit BoundedStream(httplib::Stream& stream) : stream_(stream) {}

  ssize_t read(char* bytes, size_t size) override {
    const ssize_t count = received_ < kMostBytesReceived ? stream_.read(bytes, size) : -1;
    if (count > 0) received_ += count;
    return count;
  }
  ssize_t write(const char* bytes, size_t size) override { return stream_.write(bytes, size); }
  bool is_readable() const override { return stream_.is_readable(); }
  bool is_writable() const override { return stream_.is_writable(); }
  void get_remote_ip_and_port(std::string& ip, int& port) const override {
    stream_.get_remote_ip_and_port(ip, port);
  }
  void get_local_ip_and_port(std::string& ip, int& port) const override {
    stream_.get_local_ip_and_port(ip, port);
  }
  socket_t socket() const override { return stream_.socket(); }

 private:
  httplib::Stream& stream_;
  size_t received_ = 0;
};

class PlainServer final : public httplib::Server {
  bool process_and_close_socket(socket_t socket) override {
    const auto answer = [this](httplib::Stream& stream) {
      BoundedStream bounded(stream);
      bool closed = false;
      return process_request(bounded, /*close_connection=*/true, closed, nullptr);
    };
    pollfd request{.fd = socket, .events = POLLIN};
    const bool answered = poll(&request, 1, 1000 * kIdleSeconds) > 0 &&
                          httplib::detail::process_client_socket(socket, read_timeout_sec_, 0,
                                                                 write_timeout_sec_, 0, answer);
    shutdown(socket, SHUT_RDWR);
    close(socket);
    return answered;
  }
};

// httplib offers no stream for TLS, but OpenSSL reports each record.
void HangUpOnExcess(int /*sending*/, int /*version*/, int /*type*/, const void* /*bytes*/,
                    size_t /*size*/, SSL* connection, void* /*argument*/) {
  if (BIO_number_read(SSL_get_rbio(connection)) > kMostBytesReceived) {
    shutdown(SSL_get_fd(connection), SHUT_RDWR);
  }
}

absl::StatusOr<std::unique_ptr<httplib::Server>> NewTlsServer(const GatewayOptions& options) {
  const std::optional<std::string>& ca = options.tls_client_ca_file;
  auto server = std::make_unique<httplib::SSLServer>(options.tls_cert_file->c_str(),
                                                     options.tls_key_file.value_or("").c_str(),
                                                     ca ? ca->c_str() : nullptr);
  if (!server->is_valid()) {
    return absl::InvalidArgumentError(
        "the explorer cannot use the TLS certificate and key; check that they are PEM and match");
  }
  SSL_CTX_set_min_proto_version(server->ssl_context(), TLS1_2_VERSION);
  // Without a context, OpenSSL fails every resumed session that has a client certificate.
  const std::array<unsigned char, 1> context = {1};
  SSL_CTX_set_session_id_context(server->ssl_context(), context.data(), context.size());
  SSL_CTX_set_msg_callback(server->ssl_context(), HangUpOnExcess);
  return server;
}

}  // namespace

absl::StatusOr<std::unique_ptr<httplib::Server>> NewHttpServer(const GatewayOptions& options) {
  absl::StatusOr<std::unique_ptr<httplib::Server>> server = std::make_unique<PlainServer>();
  if (options.tls_cert_file) server = NewTlsServer(options);
  if (!server.ok()) return server;
  httplib::Server& http = **server;
  http.new_task_queue = [] { return new httplib::ThreadPool(kGatewayThreads - 1); };
  http.set_payload_max_length(kLargestBodyBytes);
  // The body of a refused request stays unread, and on a connection that was kept it would pass for
  // the next request, with whatever headers another site wrote into it.
  http.set_keep_alive_max_count(1);
  http.set_keep_alive_timeout(kIdleSeconds);
  return server;
}

}  // namespace permea::web
