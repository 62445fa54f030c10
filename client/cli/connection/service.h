// The service that a command talks to: a remote one, or that of a data directory.
//
// A directory is served by whichever process came first, and later ones attach to it. When the
// serving command ends, it hands the jobs that are still running to a background process, which
// serves the directory until no job is left. Attached commands follow: they attach again, or start
// the service themselves. A Service is for one thread.
#ifndef PERMEA_CLIENT_CLI_CONNECTION_SERVICE_H_
#define PERMEA_CLIENT_CLI_CONNECTION_SERVICE_H_

#include <memory>
#include <optional>
#include <string>
#include <type_traits>

#include "absl/status/statusor.h"
#include "client/cli/connection/remote.h"
#include "client/client.h"
#include "core/base/status_macros.h"
#include "server/server.h"

namespace permea::cli {

// The hidden command that the background process runs.
inline constexpr const char* kKeeperCommand = "keep-jobs";

class Service {
 public:
  struct Options {
    std::optional<std::string> server;  // without it, the directory
    Remote remote;
    std::string data_directory;
    std::optional<double> checkpoint_seconds;
    bool checkpoint_flag = false;  // whether this very command asks for an interval
    // Unless this is set, a missing directory stays missing, and an empty store stands in for it.
    bool create_directory = false;
    int least_threads = 0;
    // This is set in the background process, whose parent keeps other commands out until it is
    // ready.
    bool taking_over = false;
  };

  explicit Service(Options options) : options_(std::move(options)) {}

  // The options may be changed until the first Call().
  Options& options() { return options_; }

  // Runs `action` with a client, connecting first if need be. If another process serves the
  // directory and leaves meanwhile, `action` runs again, so it must be harmless to repeat.
  template <typename Action>
  std::invoke_result_t<Action, const Client&> Call(const Action& action) {
    for (int attempt = 1;; ++attempt) {
      PERMEA_RETURN_IF_ERROR(Connect());
      auto result = action(*client_);
      lacks_data_ = absl::IsNotFound(StatusOf(result));
      if (result.ok() || !absl::IsUnavailable(StatusOf(result))) return result;
      if (attempt == kMostAttempts || !Detach()) return result;
    }
  }

  // A server of release 0.1.0 cannot describe itself. Its models are all among those of this
  // program, whose own description then stands in.
  absl::StatusOr<v1::Description> Describe();

  bool connected() const { return client_.has_value(); }

  // Drops the connection, if it is to another process on the directory, and says whether it was.
  bool Detach();

  // Tells the user of a setting that cannot reach the job that the command has set going.
  void TellOfUnusedSettings() const;

  // Returns whether the last call failed because something was not found.
  bool lacks_data() const { return lacks_data_; }

  // Returns whether the answers came from the stand-in for a missing directory.
  bool standing_in() const { return !scratch_directory_.empty(); }

  // Ends the service if this process runs it. Unfinished jobs go on in the background, unless
  // `hand_over` is false: then they stay interrupted.
  absl::Status Close(bool hand_over = true);

 private:
  // Each repetition means that some other command has finished, so this bound is rarely near.
  static constexpr int kMostAttempts = 200;

  static const absl::Status& StatusOf(const absl::Status& status) { return status; }
  template <typename T>
  static const absl::Status& StatusOf(const absl::StatusOr<T>& result) {
    return result.status();
  }

  absl::Status Connect();
  absl::Status StandInIfMissing();
  ServerOptions EmbeddedOptions() const;
  absl::Status StartOrAttach();
  absl::Status HandOver(const std::vector<std::string>& jobs) const;
  const std::string& directory() const;

  Options options_;
  std::string scratch_directory_;
  std::unique_ptr<Server> server_;
  LocalAddress address_;
  std::optional<Client> client_;
  // From Detach() to the next connection, Ctrl-C waits: the command may have a job to stop.
  bool reattaching_ = false;
  bool lacks_data_ = false;
};

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_CONNECTION_SERVICE_H_
