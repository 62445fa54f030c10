#include "server/monitor/call_reporter.h"

#include "absl/strings/strip.h"
#include "google/protobuf/descriptor.h"

namespace permea::server {
namespace {

// Only names of the API become labels, or a stranger could invent series without end.
std::string MethodAt(absl::string_view path) {
  if (!absl::ConsumePrefix(&path, "/permea.v1.Permea/")) return "other";
  const std::string name(path);
  const auto* api = google::protobuf::DescriptorPool::generated_pool();
  return api->FindMethodByName("permea.v1.Permea." + name) != nullptr ? name : "other";
}

// The faults of a request are its caller's business. These are the operator's.
LogLevel LevelOf(absl::StatusCode code) {
  switch (code) {
    case absl::StatusCode::kDataLoss:
    case absl::StatusCode::kInternal:
      return LogLevel::kError;
    case absl::StatusCode::kResourceExhausted:
      return LogLevel::kWarning;
    default:
      return LogLevel::kDebug;
  }
}

}  // namespace

void CallReporter::ReportEnd(const char* method, const absl::Status& status, double seconds) const {
  if (metrics != nullptr) {
    metrics->CountCall(method, status.code());
    metrics->TimeCall(method, seconds);
  }
  const LogLevel level = LevelOf(status.code());
  if (!log.Wants(level)) return;
  log({.level = level,
       .event = "call_ended",
       .fields = {{"method", method},
                  {"code", absl::StatusCodeToString(status.code())},
                  {"seconds", seconds},
                  {"message", std::string(status.message())}},
       .rationed = level == LogLevel::kWarning});
}

void CallReporter::ReportRefusal(absl::string_view path, const absl::Status& refusal) const {
  const std::string method = MethodAt(path);
  if (metrics != nullptr) metrics->CountCall(method, refusal.code());
  log({.level = LogLevel::kWarning,
       .event = "call_refused",
       .fields = {{"method", method},
                  {"code", absl::StatusCodeToString(refusal.code())},
                  {"message", std::string(refusal.message())}},
       .rationed = true});
}

}  // namespace permea::server
