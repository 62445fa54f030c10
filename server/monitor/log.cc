#include "server/monitor/log.h"

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "compat/grpc_log.h"
#include "core/base/mutex.h"
#include "nlohmann/json.hpp"

namespace permea {
namespace {

constexpr size_t kLongestValueBytes = 600;
constexpr int kRationPerMinute = 10;

bool IsBareWord(absl::string_view text) {
  return !text.empty() && std::all_of(text.begin(), text.end(), [](char c) {
    return absl::ascii_isalnum(c) || absl::StrContains("_-+.:/", c);
  });
}

std::string ValueText(const LogEntry::Field& field, LogFormat format) {
  if (const auto* count = std::get_if<uint64_t>(&field.value)) return absl::StrCat(*count);
  if (const auto* number = std::get_if<double>(&field.value)) {
    return std::isfinite(*number) ? absl::StrCat(*number) : "null";
  }
  const std::string text = std::get<std::string>(field.value).substr(0, kLongestValueBytes);
  return format == LogFormat::kText && IsBareWord(text) ? text : JsonString(text);
}

std::string LineOf(const LogEntry& entry, LogFormat format, absl::Time now) {
  constexpr std::array kLevelNames = {"debug", "info", "warning", "error"};
  std::vector<LogEntry::Field> fields = {
      {"time", absl::FormatTime("%Y-%m-%dT%H:%M:%E3SZ", now, absl::UTCTimeZone())},
      {"level", kLevelNames[static_cast<int>(entry.level)]},
      {"event", entry.event}};
  fields.insert(fields.end(), entry.fields.begin(), entry.fields.end());
  const bool json = format == LogFormat::kJson;
  std::string line;
  for (const LogEntry::Field& field : fields) {
    if (json) {
      absl::StrAppend(&line, line.empty() ? "{\"" : ",\"", field.name, "\":");
    } else {
      absl::StrAppend(&line, line.empty() ? "" : " ", field.name, "=");
    }
    line += ValueText(field, format);
  }
  return line + (json ? "}\n" : "\n");
}

class LineWriter {
 public:
  LineWriter(int descriptor, LogFormat format) : descriptor_(descriptor), format_(format) {}

  void Write(const LogEntry& entry) {
    const MutexLock lock(mutex_);
    const absl::Time now = absl::Now();
    if (entry.rationed && !TakeRation(now)) {
      ++dropped_;
      return;
    }
    if (dropped_ > 0 && Send({LogLevel::kWarning, "lines_dropped", {{"count", dropped_}}}, now)) {
      dropped_ = 0;
    }
    if (!Send(entry, now)) ++dropped_;
  }

 private:
  bool TakeRation(absl::Time now) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    if (absl::AbsDuration(now - rationed_since_) > absl::Minutes(1)) {
      rationed_since_ = now;
      rations_left_ = kRationPerMinute;
    }
    if (rations_left_ == 0) return false;
    --rations_left_;
    return true;
  }

  // Entries are made under the lock of the JobCatalog, which a full pipe must not hold up.
  bool Send(const LogEntry& entry, absl::Time now) const {
    pollfd room = {.fd = descriptor_, .events = POLLOUT};
    if (poll(&room, 1, 0) != 1) return false;
    const std::string line = LineOf(entry, format_, now);
    return write(descriptor_, line.data(), line.size()) == std::ssize(line);
  }

  const int descriptor_;
  const LogFormat format_;
  Mutex mutex_;
  uint64_t dropped_ ABSL_GUARDED_BY(mutex_) = 0;
  absl::Time rationed_since_ ABSL_GUARDED_BY(mutex_) = absl::InfinitePast();
  int rations_left_ ABSL_GUARDED_BY(mutex_) = 0;
};

}  // namespace

Log LogTo(int descriptor, LogFormat format, LogLevel least_level) {
  const auto writer = std::make_shared<LineWriter>(descriptor, format);
  return {[writer](const LogEntry& entry) { writer->Write(entry); }, least_level};
}

void CaptureGrpcLog(Log log) {
  compat::DivertGrpcLog([log = std::move(log)](bool is_error, absl::string_view message) {
    // gRPC complains of the name whenever a client connects by address, and then goes on.
    const bool error = is_error && !absl::StartsWith(message, "No match found for server name");
    log({.level = error ? LogLevel::kWarning : LogLevel::kDebug,
         .event = "grpc",
         .fields = {{"message", std::string(message)}},
         .rationed = error});
  });
}

std::string JsonString(absl::string_view text) {
  return nlohmann::json(std::string(text))
      .dump(/*indent=*/-1, ' ', /*ensure_ascii=*/true, nlohmann::json::error_handler_t::replace);
}

}  // namespace permea
