// permea-server: the service on one data directory, until a signal stops it.
#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cmath>
#include <csignal>
#include <iostream>
#include <thread>

#include "CLI/CLI.hpp"
#include "absl/strings/str_split.h"
#include "client/web/gateway.h"
#include "server/server.h"

namespace {

using permea::LogFormat;
using permea::LogLevel;
using permea::web::Gateway;

constexpr int kFailure = 1;
constexpr int kBadUsage = 2;

struct Settings {
  permea::ServerOptions options = {.tcp_address = "127.0.0.1:50051",
                                   .resume_interrupted_jobs = true};
  std::optional<permea::web::GatewayOptions> explorer;
  LogFormat log_format = LogFormat::kText;
  LogLevel log_level = LogLevel::kInfo;
  bool while_needed = false;
};

// Blocked before any thread starts, so that all inherit the mask and only one waits for them.
sigset_t BlockStopSignals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (int number : {SIGINT, SIGTERM, SIGXCPU}) sigaddset(&signals, number);
  struct sigaction hangup {};
  sigaction(SIGHUP, nullptr, &hangup);
  if (hangup.sa_handler != SIG_IGN) sigaddset(&signals, SIGHUP);  // nohup ignores it
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  // A log reader that goes away, or a limit on the size of files, only fails a write.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  return signals;
}

// The usual 1024 would let the connections of a cluster leave none for the store.
void RaiseDescriptorLimit() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

// Left to itself, glibc raises both thresholds until each of its arenas, eight for every CPU, keeps
// up to 64 MiB that jobs have long since freed.
void ReturnFreedMemory() {
  mallopt(M_MMAP_THRESHOLD, 1 << 20);
  mallopt(M_TRIM_THRESHOLD, 2 << 20);
}

// Meanwhile it gives back the free pages inside the arenas, which no threshold reaches.
void AwaitSignal(const sigset_t& signals) {
  constexpr timespec kBetweenTrims = {.tv_sec = 10};
  while (sigtimedwait(&signals, nullptr, &kBetweenTrims) < 0) malloc_trim(0);
}

// The server of another program is as private as the CLI's, whatever the environment asks for.
permea::ServerOptions OwnerOnly(const permea::ServerOptions& options) {
  return {.data_directory = options.data_directory,
          .threads = options.threads,
          .checkpoint_interval = options.checkpoint_interval,
          .memory_limit_bytes = options.memory_limit_bytes};
}

// A pipe closes however the program at its other end has ended. The thread is left to itself, since
// nothing wakes a blocked read; a server that has shut down has no active jobs.
void StopWhenNotNeeded(std::shared_ptr<const permea::Server> server) {
  std::thread([server = std::move(server)] {
    for (char ignored = 0; read(STDIN_FILENO, &ignored, 1) > 0;) continue;
    while (server->HasActiveJobs()) std::this_thread::sleep_for(std::chrono::milliseconds(100));
    kill(getpid(), SIGTERM);
  }).detach();
}

// The explorer's address falls under the same rules as that of the API.
absl::Status ApplyAccessRules(const permea::ServerOptions& server,
                              permea::web::GatewayOptions& explorer) {
  const permea::AccessOptions& access = server.access;
  explorer.tls_cert_file = access.tls_cert_file;
  explorer.tls_key_file = access.tls_key_file;
  explorer.tls_client_ca_file = access.tls_client_ca_file;
  if (absl::Status status = permea::web::CheckCanStart(explorer); !status.ok()) return status;
  if (permea::IsLoopback(explorer.address) || access.tls_client_ca_file) return absl::OkStatus();
  const std::string danger = "other machines can reach the address of --http, and ";
  if (!access.token_file) {
    const std::string message = danger + "anyone there could run and cancel jobs";
    if (!access.allow_unauthenticated) {
      return absl::InvalidArgumentError(
          message +
          "; give --token-file or --tls-client-ca, or --allow-unauthenticated if that is meant");
    }
    server.log({LogLevel::kWarning, "no_authentication", {{"message", message}}});
  } else if (!access.tls_cert_file) {
    const std::string message = danger + "tokens travel unencrypted; give --tls-cert and --tls-key";
    server.log({LogLevel::kWarning, "tokens_in_clear", {{"message", message}}});
  }
  return absl::OkStatus();
}

// Returns the exit status.
int FailToStart(const absl::Status& status, const Settings& settings) {
  const std::string message(status.message());
  if (settings.log_format == LogFormat::kJson) {
    settings.options.log({LogLevel::kError, "start_failed", {{"message", message}}});
  } else {
    std::cerr << "permea-server: " << message << "\n";
  }
  return absl::IsInvalidArgument(status) ? kBadUsage : kFailure;
}

int Serve(Settings settings) {
  const sigset_t stop_signals = BlockStopSignals();
  RaiseDescriptorLimit();
  ReturnFreedMemory();
  permea::ServerOptions& options = settings.options;
  if (settings.while_needed) options = OwnerOnly(options);
  options.log = permea::LogTo(STDERR_FILENO, settings.log_format, settings.log_level);
  permea::CaptureGrpcLog(options.log);
  if (settings.explorer) {
    const absl::Status status = ApplyAccessRules(options, *settings.explorer);
    if (!status.ok()) return FailToStart(status, settings);
  }

  const absl::StatusOr<std::shared_ptr<permea::Server>> server = permea::Server::Start(options);
  if (settings.while_needed && absl::IsAlreadyExists(server.status())) return 0;
  if (!server.ok()) return FailToStart(server.status(), settings);
  absl::StatusOr<std::unique_ptr<Gateway>> gateway = nullptr;
  if (settings.explorer)
    gateway = Gateway::StartInFrontOf((*server)->guest_address(), *settings.explorer);
  if (!gateway.ok()) return FailToStart(gateway.status(), settings);
  const std::string address =
      settings.while_needed ? "the socket of " + options.data_directory : (*server)->tcp_address();
  std::cout << "listening on " << address << std::endl;
  if (*gateway) std::cout << "explorer at " << (*gateway)->url() << std::endl;
  if (settings.while_needed) StopWhenNotNeeded(*server);

  AwaitSignal(stop_signals);
  (*server)->Shutdown();  // before the gateway, since a slow browser must not delay checkpoints
  return 0;
}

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
    Add<std::string>(flag, CLI::detail::join(words, "|"), help, [&target, words](const auto& word) {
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

// "8G", "1.5GiB", "512Mi" or bytes, in powers of 1024.
double ParseBytes(const std::string& text) {
  char* end = nullptr;
  double bytes = std::strtod(text.c_str(), &end);
  const std::string unit = CLI::detail::to_lower(CLI::detail::trim_copy(end));
  for (const std::string prefix : {"", "k", "m", "g", "t"}) {
    for (const char* ending : {"", "b", "i", "ib"}) {
      if (unit == prefix + ending && std::isfinite(bytes) && bytes > 0) return bytes;
    }
    bytes *= 1024;
  }
  throw CLI::ValidationError("--memory", "give a size such as 8G or 512MiB");
}

void DeclareService(Flags flags, permea::ServerOptions& options) {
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

void DeclareAccess(Flags flags, permea::AccessOptions& access) {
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

int ParseAndServe(int argc, char** argv) {
  Settings settings;
  CLI::App app("Runs Permea's jobs and answers its queries, over gRPC.", "permea-server");
  app.set_version_flag("--version", "permea-server " + permea::ProductVersion());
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
  if (http_address && !settings.while_needed) {
    settings.explorer = {
        .address = *http_address,
        .host_names = absl::StrSplit(http_names.value_or(""), ',', absl::SkipEmpty())};
  }
  return Serve(std::move(settings));
}

}  // namespace

int main(int argc, char** argv) {
  try {
    return ParseAndServe(argc, argv);
  } catch (const std::exception& error) {
    std::cerr << "permea-server: " << error.what() << "\n";
    return kFailure;
  }
}
