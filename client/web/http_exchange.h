// One HTTP request and its response, which are all that a connection carries. So the unread body of
// a refused request can never pass for another request.
#ifndef PERMEA_CLIENT_WEB_HTTP_EXCHANGE_H_
#define PERMEA_CLIENT_WEB_HTTP_EXCHANGE_H_

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "client/web/byte_stream.h"
#include "client/web/http_request.h"

namespace permea::web {

class HttpExchange {
 public:
  // `headers` are whole lines for the response. Both arguments must outlive this object.
  HttpExchange(ByteStream& stream, absl::string_view headers)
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
  std::string ResponseHead(int status, absl::string_view type, absl::string_view framing) const;
  bool Refuse(int status, absl::string_view remedy);

  ByteStream& stream_;
  const absl::string_view headers_;
  HttpRequest request_;
  std::string received_;  // what has come and has not been used
};

}  // namespace permea::web

#endif  // PERMEA_CLIENT_WEB_HTTP_EXCHANGE_H_
