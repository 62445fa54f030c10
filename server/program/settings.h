// What the flags and the environment of permea-server ask for.
#ifndef PERMEA_SERVER_PROGRAM_SETTINGS_H_
#define PERMEA_SERVER_PROGRAM_SETTINGS_H_

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "server/server.h"
#include "server/web/gateway.h"

namespace permea {

// The exit status for a wrong setting.
inline constexpr int kBadUsage = 2;

struct Settings {
  ServerOptions options = {.tcp_address = "127.0.0.1:50051", .resume_interrupted_jobs = true};
  std::optional<web::GatewayOptions> explorer;
  LogFormat log_format = LogFormat::kText;
  LogLevel log_level = LogLevel::kInfo;
  bool while_needed = false;
  std::vector<std::string> remarks;  // for the log
};

// Returns the settings, or else an exit status once it has printed the help, the version or what is
// wrong.
std::variant<Settings, int> ParseSettings(int argc, char** argv);

}  // namespace permea

#endif  // PERMEA_SERVER_PROGRAM_SETTINGS_H_
