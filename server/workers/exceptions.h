#ifndef PERMEA_SERVER_WORKERS_EXCEPTIONS_H_
#define PERMEA_SERVER_WORKERS_EXCEPTIONS_H_

#include <functional>

#include "absl/status/status.h"

namespace permea::server {

// The standard library reports a lack of memory or of threads by throwing. That must fail one job
// or one call, and not the server.
absl::Status CatchExceptions(const std::function<absl::Status()>& work);

}  // namespace permea::server

#endif  // PERMEA_SERVER_WORKERS_EXCEPTIONS_H_
