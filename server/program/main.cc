// permea-server: the service on one data directory, until a signal stops it.
#include <malloc.h>
#include <unistd.h>

#include <csignal>
#include <iostream>
#include <thread>

#include "core/base/status_macros.h"
#include "server/process/limits.h"
#include "server/process/stop_signals.h"
#include "server/program/settings.h"
#include "server/server.h"
#include "server/web/gateway.h"

namespace {

using permea::kBadUsage;
using permea::LogFormat;
using permea::LogLevel;
using permea::Settings;
using permea::web::Gateway;

constexpr int kFailure = 1;

// Call it before any thread starts, so that all inherit the mask and only one waits for the
// signals.
sigset_t BlockStopSignals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (int number : permea::StopSignals()) sigaddset(&signals, number);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  // A log reader that goes away, or a limit on the size of files, only fails a write.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  return signals;
}

// Left to itself, glibc raises both thresholds until each of its arenas, eight for every CPU, keeps
// up to 64 MiB that jobs have long since freed.
void ReturnFreedMemory() {
  mallopt(M_MMAP_THRESHOLD, 1 << 20);
  mallopt(M_TRIM_THRESHOLD, 2 << 20);
}

// Waits for one of the signals. Meanwhile it gives back the free pages inside glibc's arenas, which
// no threshold reaches.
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
  PERMEA_RETURN_IF_ERROR(permea::web::CheckCanStart(explorer));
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
  ReturnFreedMemory();
  permea::ServerOptions& options = settings.options;
  if (settings.while_needed) options = OwnerOnly(options);
  options.log = permea::LogTo(STDERR_FILENO, settings.log_format, settings.log_level);
  if (const absl::Status status = permea::FitProcessToLimits(); !status.ok()) {
    return FailToStart(status, settings);
  }
  permea::CaptureGrpcLog(options.log);
  for (const std::string& remark : settings.remarks) {
    options.log({LogLevel::kWarning, "ambiguous_path", {{"message", remark}}});
  }
  if (settings.explorer) {
    const absl::Status status = ApplyAccessRules(options, *settings.explorer);
    if (!status.ok()) return FailToStart(status, settings);
  }

  const absl::StatusOr<std::shared_ptr<permea::Server>> server = permea::Server::Start(options);
  if (settings.while_needed && absl::IsAlreadyExists(server.status())) return 0;
  if (!server.ok()) return FailToStart(server.status(), settings);
  absl::StatusOr<std::unique_ptr<Gateway>> gateway = nullptr;
  if (settings.explorer) {
    gateway = permea::HasRoomForThreads(permea::web::kGatewayThreads)
                  ? Gateway::StartInFrontOf((*server)->guest_address(), (*server)->tcp_address(),
                                            *settings.explorer)
                  : permea::TooFewThreads();
  }
  if (!gateway.ok()) return FailToStart(gateway.status(), settings);
  std::string address = (*server)->tcp_address();
  if (settings.while_needed) {
    const std::string elsewhere = (*server)->local_address().private_path;
    address = elsewhere.empty() ? "the socket of " + options.data_directory : "unix:" + elsewhere;
  }
  std::cout << "listening on " << address << std::endl;
  if (*gateway) std::cout << "explorer at " << (*gateway)->url() << std::endl;
  if (settings.while_needed) StopWhenNotNeeded(*server);

  AwaitSignal(stop_signals);
  (*server)->Shutdown();  // before the gateway, since a slow browser must not delay checkpoints
  return 0;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    const std::variant<Settings, int> parsed = permea::ParseSettings(argc, argv);
    const Settings* settings = std::get_if<Settings>(&parsed);
    return settings != nullptr ? Serve(*settings) : std::get<int>(parsed);
  } catch (const std::exception& error) {
    std::cerr << "permea-server: " << error.what() << "\n";
    return kFailure;
  }
}
