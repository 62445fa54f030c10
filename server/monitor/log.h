// What a server reports about itself, as events with named fields. docs/operations.md lists them.
#ifndef PERMEA_SERVER_MONITOR_LOG_H_
#define PERMEA_SERVER_MONITOR_LOG_H_

#include <cstdint>
#include <functional>
#include <string>
#include <variant>
#include <vector>

#include "absl/strings/string_view.h"

namespace permea {

enum class LogLevel { kDebug, kInfo, kWarning, kError };
enum class LogFormat { kText, kJson };

struct LogEntry {
  struct Field {
    const char* name;
    std::variant<std::string, uint64_t, double> value;
  };

  LogLevel level;
  const char* event;
  std::vector<Field> fields;
  // Whether a stranger can cause it at will, so that it must not fill the disk.
  bool rationed = false;
};

// Takes the entries at or above a level. It is cheap to copy, and safe on any thread if its sink
// is.
struct Log {
  bool Wants(LogLevel level) const { return sink && level >= least_level; }
  void operator()(const LogEntry& entry) const {
    if (Wants(entry.level)) sink(entry);
  }

  std::function<void(const LogEntry&)> sink;  // null for no log
  LogLevel least_level = LogLevel::kInfo;
};

// Writes a line for each entry. It does not wait for a reader that has fallen behind, but drops
// lines, and says how many once it can. Of rationed entries it writes ten a minute.
Log LogTo(int descriptor, LogFormat format, LogLevel least_level);

// Makes gRPC's own complaints, such as a failed handshake, entries of this log, for the whole
// process. Call it before gRPC starts.
void CaptureGrpcLog(Log log);

// Returns the text in double quotes and all in ASCII, so that it cannot end the line or steer a
// terminal. Bytes that are not UTF-8 become U+FFFD.
std::string JsonString(absl::string_view text);

}  // namespace permea

#endif  // PERMEA_SERVER_MONITOR_LOG_H_
