#include "server/web/byte_stream.h"

#include <openssl/err.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>

namespace permea::web {
namespace {

// Browsers open connections that they may never use.
constexpr std::chrono::seconds kLongestIdleTime(1);
constexpr std::chrono::seconds kLongestStall(5);
constexpr std::chrono::seconds kLongestRequestTime(30);
constexpr std::chrono::seconds kLongestFarewell(1);
constexpr size_t kPieceBytes = 1 << 14;

}  // namespace

ByteStream::ByteStream(int socket, SSL_CTX* tls)
    : socket_(socket), encrypted_(tls != nullptr), tls_(tls ? SSL_new(tls) : nullptr, SSL_free) {
  broken_ = encrypted_ && (tls_ == nullptr || SSL_set_fd(tls_.get(), socket) != 1);
  // The first read then makes the handshake.
  if (tls_ != nullptr) SSL_set_accept_state(tls_.get());
}

ByteStream::~ByteStream() {
  if (has_sent_ && !broken_) {
    if (encrypted_) SSL_shutdown(tls_.get());
    shutdown(socket_, SHUT_WR);
    // Closing with unread bytes resets the connection, which can cost the other side our answer.
    const Clock::time_point deadline = Clock::now() + kLongestFarewell;
    std::array<char, kPieceBytes> piece;
    while (Await(POLLIN, deadline) && recv(socket_, piece.data(), piece.size(), 0) > 0) continue;
  }
  close(socket_);
}

bool ByteStream::Receive(std::string& bytes) {
  if (!has_received_ && !Await(POLLIN, accepted_ + kLongestIdleTime)) return false;
  has_received_ = true;
  std::array<char, kPieceBytes> piece;
  const auto attempt = [&]() -> ssize_t {
    return encrypted_ ? SSL_read(tls_.get(), piece.data(), piece.size())
                      : recv(socket_, piece.data(), piece.size(), 0);
  };
  const size_t count = Transfer(
      attempt, POLLIN, std::min(Clock::now() + kLongestStall, accepted_ + kLongestRequestTime));
  bytes.append(piece.data(), count);
  return count > 0;
}

bool ByteStream::Send(absl::string_view bytes) {
  has_sent_ = true;
  const auto attempt = [&]() -> ssize_t {
    return encrypted_ ? SSL_write(tls_.get(), bytes.data(), std::min(bytes.size(), kPieceBytes))
                      : send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
  };
  while (!broken_ && !bytes.empty()) {
    bytes.remove_prefix(Transfer(attempt, POLLOUT, Clock::now() + kLongestStall));
  }
  return !broken_;
}

size_t ByteStream::Transfer(const std::function<ssize_t()>& attempt, short events,
                            Clock::time_point deadline) {
  while (!broken_) {
    ERR_clear_error();
    const ssize_t count = attempt();
    if (count > 0) return count;
    bool may_repeat = count < 0 && (errno == EAGAIN || errno == EINTR);
    if (encrypted_) {
      const int error = SSL_get_error(tls_.get(), count);
      may_repeat = error == SSL_ERROR_WANT_READ || error == SSL_ERROR_WANT_WRITE;
      events = error == SSL_ERROR_WANT_READ ? POLLIN : POLLOUT;
    }
    broken_ = !may_repeat || !Await(events, deadline);
  }
  return 0;
}

bool ByteStream::Await(short events, Clock::time_point deadline) const {
  for (Clock::time_point now; (now = Clock::now()) < deadline;) {
    pollfd wanted = {.fd = socket_, .events = events};
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - now);
    if (poll(&wanted, 1, left.count()) > 0) return true;
  }
  return false;
}

}  // namespace permea::web
