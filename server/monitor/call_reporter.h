// Reports calls to the log and the metrics. It is cheap to copy, and safe on any thread.
#ifndef PERMEA_SERVER_MONITOR_CALL_REPORTER_H_
#define PERMEA_SERVER_MONITOR_CALL_REPORTER_H_

#include <memory>

#include "absl/status/status.h"
#include "server/monitor/log.h"
#include "server/monitor/metrics.h"

namespace permea::server {

struct CallReporter {
  // `method` is a name of the API, such as "Query".
  void ReportEnd(const char* method, const absl::Status& status, double seconds) const;
  // Reports a call that the gate has turned away. `path` is whatever its caller sent.
  void ReportRefusal(absl::string_view path, const absl::Status& refusal) const;

  Log log;
  std::shared_ptr<Metrics> metrics;  // may be null
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_MONITOR_CALL_REPORTER_H_
