// The calls of the API that the page makes, in protobuf's JSON mapping.
//
// An answer is a series of lines. Each is {"result": MESSAGE}, and the last may instead be
// {"error": {"code": "NOT_FOUND", "message": "..."}}.
#ifndef PERMEA_SERVER_WEB_JSON_CALLS_H_
#define PERMEA_SERVER_WEB_JSON_CALLS_H_

#include <functional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "server/web/upstream.h"

namespace permea::web {

struct JsonCall {
  std::string method;  // as in service.proto
  std::string request;
  // Keeps only this column of a Query, since printing numbers costs more than computing them.
  std::string column;
};

using LineReceiver = std::function<absl::Status(const std::string&)>;

// Makes the call, and passes on each line of its answer. A list comes whole, with a line for each
// item. `abandoned` is asked while the call waits.
absl::Status Forward(const JsonCall& call, const Upstream& upstream,
                     const std::function<bool()>& abandoned, const LineReceiver& on_line);

// Answers the one call that is the gateway's own, if the service admits the caller. The result is
// {"program": "permea", "flags": ["--data", "/store"], "needsToken": false}.
absl::StatusOr<std::string> CommandLineAnswer(const std::string& program,
                                              const std::vector<std::string>& flags,
                                              const Upstream& upstream,
                                              const std::function<bool()>& abandoned);

std::string ErrorLine(const absl::Status& status);

}  // namespace permea::web

#endif  // PERMEA_SERVER_WEB_JSON_CALLS_H_
