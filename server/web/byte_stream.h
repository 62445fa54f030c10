// The bytes of one accepted connection, plain or through TLS. No call waits without a limit,
// however slowly the other side sends. One thread calls at a time.
#ifndef PERMEA_SERVER_WEB_BYTE_STREAM_H_
#define PERMEA_SERVER_WEB_BYTE_STREAM_H_

#include <openssl/ssl.h>

#include <chrono>
#include <functional>
#include <memory>
#include <string>

#include "absl/strings/string_view.h"

namespace permea::web {

class ByteStream {
 public:
  // Takes over a socket that does not block. `tls` is null for a plain connection.
  ByteStream(int socket, SSL_CTX* tls);
  ByteStream(const ByteStream&) = delete;
  ByteStream& operator=(const ByteStream&) = delete;
  ~ByteStream();

  // Appends at least one byte. It fails at the end, and once the time for the request has run out.
  bool Receive(std::string& bytes);
  // It fails if the other side has gone, or has long stopped reading. All later calls then fail
  // too.
  bool Send(absl::string_view bytes);

 private:
  using Clock = std::chrono::steady_clock;

  // Repeats a read or a write, which is plain or OpenSSL's, until it has moved some bytes. It
  // returns their number, or 0 for a failure. A plain one waits for the events of poll().
  size_t Transfer(const std::function<ssize_t()>& attempt, short events,
                  Clock::time_point deadline);
  bool Await(short events, Clock::time_point deadline) const;

  const int socket_;
  const bool encrypted_;
  const std::unique_ptr<SSL, void (*)(SSL*)> tls_;
  const Clock::time_point accepted_ = Clock::now();
  bool has_received_ = false;
  bool has_sent_ = false;
  bool broken_ = false;
};

}  // namespace permea::web

#endif  // PERMEA_SERVER_WEB_BYTE_STREAM_H_
