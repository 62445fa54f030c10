#include "server/program/settings.h"

#include <cmath>

#include "CLI/CLI.hpp"
#include "absl/strings/ascii.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "compat/cli11_help.h"
#include "server/process/home.h"

namespace permea {
namespace {

// Declares flags. Each can also come from the environment: --token-file from PERMEA_TOKEN_FILE.
class Flags {
 public:
  Flags(CLI::App& app, std::string heading) : app_(app), heading_(std::move(heading)) {}

  template <typename Value>
  CLI::Option* Add(const std::string& flag, const std::string& placeholder, const std::string& help,
                   const std::function<void(const Value&)>& take) {
    return Place(app_.add_option_function<Value>(flag, take, help)->option_text(placeholder));
  }

  CLI::Option* AddText(const std::string& flag, const std::string& placeholder,
                       const std::string& help, std::optional<std::string>& target) {
    return Add<std::string>(flag, placeholder, help, [&](const auto& text) { target = text; });
  }

  // `words` are the names of the enum's values, in order.
  template <typename Enum>
  void AddChoice(const std::string& flag, const std::vector<std::string>& words,
                 const std::string& help, Enum& target) {
    Add<std::string>(flag, absl::StrJoin(words, "|"), help, [&target, words](const auto& word) {
      target = static_cast<Enum>(std::find(words.begin(), words.end(), word) - words.begin());
    })->check(CLI::IsMember(words));
  }

  void AddSwitch(const std::string& flag, const std::string& help, bool& target) {
    Place(app_.add_flag(flag, target, help)->option_text(" "));
  }

 private:
  CLI::Option* Place(CLI::Option* option) {
    std::string variable = "PERMEA_";
    for (char c : option->get_single_name()) variable += c == '-' ? '_' : std::toupper(c);
    return option->envname(variable)->group(heading_);
  }

  CLI::App& app_;
  const std::string heading_;
};

// Parses "8G", "1.5GiB", "512Mi" or a number of bytes. The units are powers of 1024.
double ParseBytes(const std::string& text) {
  char* end = nullptr;
  double bytes = std::strtod(text.c_str(), &end);
  const std::string unit = absl::AsciiStrToLower(absl::StripAsciiWhitespace(end));
  for (const std::string prefix : {"", "k", "m", "g", "t"}) {
    for (const char* ending : {"", "b", "i", "ib"}) {
      if (unit == prefix + ending && std::isfinite(bytes) && bytes > 0) return bytes;
    }
    bytes *= 1024;
  }
  throw CLI::ValidationError("--memory", "give a size such as 8G or 512MiB");
}

void DeclareService(Flags flags, ServerOptions& options) {
  flags
      .Add<std::string>("--data", "DIR", "Where the store is; created if it is missing",
                        [&](const std::string& path) { options.data_directory = path; })
      ->required();
  flags.AddText("--listen", "HOST:PORT", "Port 0 picks a free one [127.0.0.1:50051]",
                options.tcp_address);
  flags.Add<int>("--threads", "K", "Threads for jobs [one for each usable CPU]",
                 [&](int threads) { options.threads = threads; });
  flags.Add<std::string>(
      "--memory", "SIZE", "Such as 8G [the machine's, or its cgroup's]",
      [&](const std::string& size) { options.memory_limit_bytes = ParseBytes(size); });
  flags
      .Add<double>("--checkpoint-seconds", "S", "The most work that a crash can lose [25]",
                   [&](double seconds) {
                     options.checkpoint_interval =
                         std::chrono::milliseconds(std::lround(1000 * seconds));
                   })
      ->check(CLI::Range(0.001, 86400.0));
}

void DeclareAccess(Flags flags, AccessOptions& access) {
  flags.AddText("--token-file", "FILE", "Lines of: TOKEN [read-only|read-write]",
                access.token_file);
  flags.AddText("--tls-cert", "FILE", "The server's certificate chain, in PEM",
                access.tls_cert_file);
  flags.AddText("--tls-key", "FILE", "Its private key", access.tls_key_file);
  flags.AddText("--tls-client-ca", "FILE", "Admit only clients that this authority certifies",
                access.tls_client_ca_file);
  flags.AddSwitch("--allow-unauthenticated", "Let anyone in, even from other machines",
                  access.allow_unauthenticated);
}

void DeclareMonitoring(Flags flags, Settings& settings) {
  flags.AddText("--metrics", "HOST:PORT", "Serve /metrics there, for Prometheus",
                settings.options.metrics_address);
  flags.AddChoice("--log-format", {"text", "json"}, "Of the log on standard error [text]",
                  settings.log_format);
  flags.AddChoice("--log-level", {"debug", "info", "warning", "error"},
                  "The least that is logged [info]", settings.log_level);
}

void ExpandPaths(Settings& settings) {
  std::string& directory = settings.options.data_directory;
  if (std::string remark = RemarkOnLiteralTilde(directory); !remark.empty()) {
    settings.remarks.push_back(std::move(remark));
  }
  directory = ExpandHome(directory);
  AccessOptions& access = settings.options.access;
  for (std::optional<std::string>* file : {&access.token_file, &access.tls_cert_file,
                                           &access.tls_key_file, &access.tls_client_ca_file}) {
    if (file->has_value()) *file = ExpandHome(**file);
  }
}

}  // namespace

std::variant<Settings, int> ParseSettings(int argc, char** argv) {
  Settings settings;
  CLI::App app("Runs Permea's jobs and answers its queries, over gRPC.", "permea-server");
  app.formatter_fn([](const CLI::App* self, auto...) { return compat::HelpText(*self); });
  app.set_version_flag("--version", "permea-server " + ProductVersion());
  DeclareService({app, "Options"}, settings.options);
  DeclareAccess({app, "Access"}, settings.options.access);
  std::optional<std::string> http_address;
  std::optional<std::string> http_names;
  Flags explorer(app, "Explorer");
  explorer.AddText("--http", "HOST:PORT", "Serve the explorer's page there", http_address);
  explorer.AddText("--http-names", "NAME,...", "Names that browsers may use for this server",
                   http_names);
  DeclareMonitoring({app, "Monitoring"}, settings);
  Flags(app, "For a program that starts it")
      .AddSwitch("--while-needed", "Open no port; exit once standard input and all jobs end",
                 settings.while_needed);
  app.footer(R"(Each option can also be set in the environment: --token-file as PERMEA_TOKEN_FILE.
SIGINT and SIGTERM store the running jobs, which continue at the next start.

Examples:
  permea-server --data permea-data
  permea-server --data DIR --listen 0.0.0.0:50051 --token-file tokens --tls-cert crt --tls-key key)");
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kBadUsage;
  }
  ExpandPaths(settings);
  if (http_address && !settings.while_needed) {
    settings.explorer = {
        .address = *http_address,
        .host_names = absl::StrSplit(http_names.value_or(""), ',', absl::SkipEmpty())};
  }
  return settings;
}

}  // namespace permea
