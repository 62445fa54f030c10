// One HTTP request and its response, which are all that a connection carries. So the unread body of
// a refused request can never pass for another request. Boost.Beast reads and writes the protocol.
#ifndef PERMEA_SERVER_WEB_HTTP_EXCHANGE_H_
#define PERMEA_SERVER_WEB_HTTP_EXCHANGE_H_

#include <map>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "server/web/byte_stream.h"

namespace permea::web {

using HttpHeaders = std::map<std::string, std::string>;

struct HttpRequest {
  // The name is in lower case. An absent header is empty.
  std::string Header(const std::string& name) const;

  std::string method;
  std::string path;  // as it was sent, like the query
  std::string query;
  // The values of a repeated header are joined by commas.
  HttpHeaders headers;
};

class HttpExchange {
 public:
  // `headers` are for the response. Both arguments must outlive this object.
  HttpExchange(ByteStream& stream, const HttpHeaders& headers)
      : stream_(stream), headers_(headers) {}

  // Call it first. If it fails, the request was cut short, or was malformed or too large and has
  // had its answer.
  bool ReadHead();
  const HttpRequest& request() const { return request_; }
  // It fails if the body was cut short, and no response is sent after that.
  absl::StatusOr<std::string> ReadBody();

  // A response is either whole, or has the status 200 and comes in parts.
  void Respond(int status, absl::string_view type, absl::string_view body);
  void BeginParts(absl::string_view type);
  // Says whether the other side is still there.
  bool SendPart(absl::string_view part);
  void EndParts();

 private:
  // Without a size, the body comes in parts.
  std::string ResponseHead(int status, absl::string_view type, std::optional<size_t> size) const;
  bool Refuse(int status, absl::string_view remedy);

  ByteStream& stream_;
  const HttpHeaders& headers_;
  HttpRequest request_;
  bool takes_chunks_ = false;  // HTTP/1.0 does not
  size_t body_bytes_ = 0;
  std::string received_;  // what has come and has not been used
};

}  // namespace permea::web

#endif  // PERMEA_SERVER_WEB_HTTP_EXCHANGE_H_
