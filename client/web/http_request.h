// The head of an HTTP/1 request. Whatever two readers could take in different ways is refused.
#ifndef PERMEA_CLIENT_WEB_HTTP_REQUEST_H_
#define PERMEA_CLIENT_WEB_HTTP_REQUEST_H_

#include <cstdint>
#include <map>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace permea::web {

struct HttpRequest {
  // The name is in lower case. An absent header is empty.
  std::string Header(const std::string& name) const;

  std::string method;
  std::string path;  // as it was sent, like the query
  std::string query;
  bool takes_chunks = false;  // HTTP/1.0 does not
  // The values of a repeated header are joined by commas.
  std::map<std::string, std::string> headers;
  uint64_t body_bytes = 0;
};

// `head` ends before the line end that precedes the empty line. A body must be plain, and have its
// length stated.
absl::StatusOr<HttpRequest> ParseHttpRequest(absl::string_view head);

}  // namespace permea::web

#endif  // PERMEA_CLIENT_WEB_HTTP_REQUEST_H_
