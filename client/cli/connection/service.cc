#include "client/cli/connection/service.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <thread>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/cli/input/values.h"
#include "client/cli/output/sink.h"
#include "client/cli/process/child.h"
#include "client/cli/process/signals.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

using SteadyClock = std::chrono::steady_clock;

constexpr std::chrono::seconds kPatience(10);
constexpr std::chrono::milliseconds kPause(10);
// The grace is short, because an attached command simply repeats its call.
constexpr std::chrono::milliseconds kShutdownGrace(200);

// Commands arrive and leave one at a time, so that none sees a job as interrupted while it is being
// handed over. The store's own lock is what keeps it safe, so this one is given up on if the file
// system refuses it or its holder is stuck.
class StartupLock {
 public:
  explicit StartupLock(const std::string& directory)
      : descriptor_(open(directory.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)) {
    const SteadyClock::time_point deadline = SteadyClock::now() + kPatience;
    while (flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK &&
           SteadyClock::now() < deadline) {
      std::this_thread::sleep_for(kPause);
    }
  }
  StartupLock(const StartupLock&) = delete;
  StartupLock& operator=(const StartupLock&) = delete;
  ~StartupLock() { close(descriptor_); }

 private:
  int descriptor_;
};

}  // namespace

const std::string& Service::directory() const {
  return standing_in() ? scratch_directory_ : options_.data_directory;
}

absl::Status Service::Connect() {
  if (client_) return absl::OkStatus();
  if (options_.server) {
    PERMEA_ASSIGN_OR_RETURN(client_, options_.remote.Connect(*options_.server));
    return absl::OkStatus();
  }
  PERMEA_RETURN_IF_ERROR(StandInIfMissing());
  const SteadyClock::time_point deadline = SteadyClock::now() + kPatience;
  absl::Status status = StartOrAttach();
  while (absl::IsUnavailable(status) && server_ == nullptr) {
    if (SteadyClock::now() > deadline) {
      return absl::UnavailableError(absl::StrCat(
          "another process holds ", Quoted(directory()),
          " but does not answer; if it is suspended, continue it, and if it runs on another "
          "machine, start permea-server there and use --server"));
    }
    std::this_thread::sleep_for(kPause);
    status = StartOrAttach();
  }
  reattaching_ = false;
  options_.taking_over = false;
  return status;
}

absl::Status Service::StandInIfMissing() {
  std::error_code error;
  if (options_.create_directory || std::filesystem::exists(directory(), error) || error) {
    return absl::OkStatus();
  }
  const std::filesystem::path temporary = std::filesystem::temp_directory_path(error);
  std::string pattern = (error ? "/tmp" : temporary) / "permea-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) return SystemError(errno, "cannot create " + pattern);
  scratch_directory_ = pattern;
  return absl::OkStatus();
}

ServerOptions Service::EmbeddedOptions() const {
  ServerOptions embedded = {.data_directory = directory()};
  embedded.log.sink = [](const LogEntry& entry) {
    if (std::string_view(entry.event) != "awaiting_store") return;
    Tell(std::get<std::string>(entry.fields.front().value));
  };
  embedded.log.least_level = LogLevel::kWarning;
  if (options_.least_threads > static_cast<int>(std::thread::hardware_concurrency())) {
    embedded.threads = options_.least_threads;
  }
  if (const std::optional<double> seconds = options_.checkpoint_seconds) {
    embedded.checkpoint_interval = std::chrono::milliseconds(std::lround(1000 * *seconds));
  }
  return embedded;
}

absl::Status Service::StartOrAttach() {
  const auto should_stop = [this] { return !reattaching_ && StopRequested(); };
  if (should_stop()) return absl::CancelledError("interrupted");
  {
    std::optional<StartupLock> turn;
    if (!options_.taking_over) turn.emplace(directory());
    absl::StatusOr<std::unique_ptr<Server>> server = Server::Start(EmbeddedOptions());
    if (server.ok()) {
      server_ = *std::move(server);
    } else if (!absl::IsAlreadyExists(server.status())) {
      return server.status();
    }
  }
  // Our own server is known to be there, and on a crowded node it can be slow to answer.
  const bool own = server_ != nullptr;
  PERMEA_ASSIGN_OR_RETURN(address_, own ? server_->local_address() : FindLocalAddress(directory()));
  PERMEA_ASSIGN_OR_RETURN(
      client_, Client::Connect(address_.target, {.connect_timeout = (own ? 30 : 1) * kPatience,
                                                 .retries = own ? 3 : 0,
                                                 .should_stop = should_stop}));
  return absl::OkStatus();
}

absl::StatusOr<v1::Description> Service::Describe() {
  absl::StatusOr<v1::Description> description =
      Call([](const Client& client) { return client.Describe(); });
  return absl::IsUnimplemented(description.status()) ? BuiltInDescription() : description;
}

void Service::TellOfUnusedSettings() const {
  if (!options_.checkpoint_flag || server_ != nullptr) return;
  Tell("--checkpoint-seconds does not apply: another process runs the job, at its own interval.");
}

bool Service::Detach() {
  if (options_.server || server_ != nullptr) return false;
  client_.reset();
  reattaching_ = true;
  std::this_thread::sleep_for(kPause);
  return true;
}

absl::Status Service::Close(bool hand_over) {
  client_.reset();
  absl::Status status;
  if (server_ != nullptr) {
    const StartupLock turn(directory());
    const std::vector<std::string> unfinished = server_->Shutdown(kShutdownGrace);
    server_.reset();
    address_ = {};
    if (hand_over && !unfinished.empty()) status = HandOver(unfinished);
  }
  std::error_code ignored;
  if (standing_in()) std::filesystem::remove_all(scratch_directory_, ignored);
  return status;
}

absl::Status Service::HandOver(const std::vector<std::string>& jobs) const {
  std::vector<std::string> words = {kKeeperCommand, "--data", directory(), "--jobs",
                                    absl::StrJoin(jobs, ",")};
  if (const std::optional<double> seconds = options_.checkpoint_seconds) {
    words.insert(words.end(), {"--checkpoint-seconds", absl::StrCat(*seconds)});
  }
  const absl::StatusOr<std::string> complaint = StartSelfInBackground(std::move(words));
  if (complaint.ok() && complaint->empty()) return absl::OkStatus();
  return absl::InternalError(absl::StrCat(
      "could not keep ", absl::StrJoin(jobs, ", "), " running in the background (",
      complaint.ok() ? absl::StripAsciiWhitespace(*complaint) : complaint.status().message(),
      "); the work so far is stored, and permea resume continues it"));
}

}  // namespace permea::cli
