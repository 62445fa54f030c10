#include "compat/grpc_log.h"

#include <mutex>
#include <utility>

#ifdef PERMEA_GRPC_LOGS_TO_ABSEIL
#include "absl/log/globals.h"
#include "absl/log/initialize.h"
#include "absl/log/log_sink_registry.h"
#else
#include "grpc/support/log.h"
#endif

namespace permea::compat {
namespace {

// It is never destroyed, since gRPC's threads outlive main().
GrpcLogReader& TheReader() {
  static auto* const reader = new GrpcLogReader;
  return *reader;
}

#ifdef PERMEA_GRPC_LOGS_TO_ABSEIL

class SinkToReader final : public absl::LogSink {
 public:
  void Send(const absl::LogEntry& entry) override {
    TheReader()(entry.log_severity() >= absl::LogSeverity::kError, entry.text_message());
  }
};

void ConnectReader() {
  absl::InitializeLog();
  absl::SetStderrThreshold(absl::LogSeverityAtLeast::kFatal);
  absl::AddLogSink(new SinkToReader);
}

#else

void ConnectReader() {
  gpr_set_log_function([](gpr_log_func_args* line) {
    TheReader()(line->severity == GPR_LOG_SEVERITY_ERROR, line->message);
  });
}

#endif

}  // namespace

void DivertGrpcLog(GrpcLogReader reader) {
  static std::once_flag once;
  std::call_once(once, [&] {
    TheReader() = std::move(reader);
    ConnectReader();
  });
}

}  // namespace permea::compat
