// Protobuf's own log, which has gone through Abseil since Protobuf 22.
#ifndef PERMEA_COMPAT_PROTOBUF_LOG_H_
#define PERMEA_COMPAT_PROTOBUF_LOG_H_

#if __has_include("google/protobuf/stubs/logging.h")
#include "google/protobuf/stubs/logging.h"
#else
#include "absl/log/globals.h"
#endif

namespace permea::compat {

// Through Abseil, this silences the other libraries that log there too.
inline void SilenceProtobuf() {
#if __has_include("google/protobuf/stubs/logging.h")
  google::protobuf::SetLogHandler(nullptr);
#else
  absl::SetMinLogLevel(absl::LogSeverityAtLeast::kFatal);
#endif
}

}  // namespace permea::compat

#endif  // PERMEA_COMPAT_PROTOBUF_LOG_H_
