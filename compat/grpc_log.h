// gRPC's own log, which has gone through Abseil since gRPC 1.65.
#ifndef PERMEA_COMPAT_GRPC_LOG_H_
#define PERMEA_COMPAT_GRPC_LOG_H_

#include <functional>

#include "absl/strings/string_view.h"

namespace permea::compat {

// It is called on gRPC's threads, even after main() has returned.
using GrpcLogReader = std::function<void(bool is_error, absl::string_view message)>;

// Sends the lines of the whole process to `reader` instead of to standard error. Only the first
// call has an effect.
void DivertGrpcLog(GrpcLogReader reader);

}  // namespace permea::compat

#endif  // PERMEA_COMPAT_GRPC_LOG_H_
