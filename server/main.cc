// permea-server: the service on one data directory, until SIGINT or SIGTERM.
#include <cmath>
#include <csignal>
#include <iostream>

#include "CLI/CLI.hpp"
#include "server/server.h"

namespace {

constexpr int kFailure = 1;
constexpr int kBadUsage = 2;

int Serve(const permea::ServerOptions& options) {
  // Blocked before any thread starts, so that all inherit the mask and only sigwait() sees them.
  sigset_t stop_signals;
  sigemptyset(&stop_signals);
  sigaddset(&stop_signals, SIGINT);
  sigaddset(&stop_signals, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &stop_signals, nullptr);
  // A log reader that goes away must not take the jobs with it.
  std::signal(SIGPIPE, SIG_IGN);

  const absl::StatusOr<std::unique_ptr<permea::Server>> server = permea::Server::Start(options);
  if (!server.ok()) {
    std::cerr << "permea-server: " << server.status().message() << "\n";
    return absl::IsInvalidArgument(server.status()) ? kBadUsage : kFailure;
  }
  std::cout << "listening on " << (*server)->tcp_address() << std::endl;

  int received = 0;
  sigwait(&stop_signals, &received);
  for (const std::string& id : (*server)->Shutdown()) {
    std::cerr << "permea-server: job " << id << " is stored, and continues at the next start\n";
  }
  return 0;
}

int ParseAndServe(int argc, char** argv) {
  permea::ServerOptions options{.resume_interrupted_jobs = true};
  std::string address = "127.0.0.1:50051";
  double checkpoint_seconds = std::chrono::duration<double>(options.checkpoint_interval).count();
  CLI::App app("Runs Permea's jobs and answers its queries, over gRPC.", "permea-server");
  app.set_version_flag("--version", "permea-server " + permea::ProductVersion());
  app.add_option("--data", options.data_directory, "Where the store is; created if it is missing")
      ->type_name("DIR")
      ->required();
  app.add_option("--listen", address, "Where to listen; port 0 picks a free one")
      ->type_name("HOST:PORT")
      ->capture_default_str();
  app.add_option("--threads", options.threads, "Threads for jobs; default: one for each usable CPU")
      ->type_name("K");
  app.add_option("--checkpoint-seconds", checkpoint_seconds, "The most work that a crash can lose")
      ->type_name("S")
      ->check(CLI::Range(0.001, 86400.0))
      ->capture_default_str();
  app.footer(
      "SIGINT and SIGTERM store the running jobs, which continue at the next start.\n\n"
      "Example:\n  permea-server --data permea-data --listen 127.0.0.1:50051");
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kBadUsage;
  }
  options.tcp_address = address;
  options.checkpoint_interval = std::chrono::milliseconds(std::lround(1000 * checkpoint_seconds));
  return Serve(options);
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
