// `permea explore`: the gateway on loopback, acting with the rights of whoever ran the command.
// Other users of the machine can reach the port, so every call needs a key that is drawn here.

#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <thread>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "client/cli/commands/commands.h"
#include "client/cli/connection/invocation.h"
#include "client/cli/input/values.h"
#include "client/cli/process/child.h"
#include "client/cli/process/signals.h"
#include "core/base/mutex.h"
#include "core/base/status_macros.h"
#include "openssl/crypto.h"
#include "server/process/limits.h"
#include "server/web/gateway.h"

namespace permea::cli {
namespace {

constexpr std::chrono::milliseconds kServiceCheckInterval(100);

// Gives the owner's connection to whoever shows the key. Any thread may call.
class LockedUpstream {
 public:
  explicit LockedUpstream(std::string token) : upstream_{.token = std::move(token)} {}

  const std::string& key() const { return key_; }

  void Set(const Client& client) {
    const MutexLock lock(mutex_);
    upstream_.channel = client.channel();
  }

  absl::StatusOr<web::Upstream> Get(const std::string& key) const {
    if (key.size() != key_.size() || CRYPTO_memcmp(key.data(), key_.data(), key.size()) != 0) {
      return absl::UnauthenticatedError(
          "the key is missing or out of date; open the whole address that permea explore printed");
    }
    const MutexLock lock(mutex_);
    return upstream_;
  }

 private:
  const std::string key_ = NewRequestId();
  mutable Mutex mutex_;
  web::Upstream upstream_ ABSL_GUARDED_BY(mutex_);
};

absl::StatusOr<int> ParsePort(const std::string& text) {
  absl::StatusOr<int> port = ParseSize(text);
  if (port.ok() && *port < 65536) return port;
  return absl::InvalidArgumentError(Quoted(text) + " is not a port from 1 to 65535");
}

// Every user can read a browser's command line, so the browser is given a file which only the owner
// can read, and the file leads on to the address. Returns the file's path.
absl::StatusOr<std::string> WriteSignpost(const std::string& url) {
  std::error_code error;
  const std::filesystem::path folder = std::filesystem::temp_directory_path(error);
  const std::string suffix = ".html";
  std::string path = (error ? "/tmp" : folder) / ("permea-XXXXXX" + suffix);
  const int file = mkstemps(path.data(), suffix.size());
  if (file < 0) return SystemError(errno, "cannot create " + path);
  const absl::Cleanup close_file = [file] { close(file); };
  PERMEA_RETURN_IF_ERROR(
      Sink(file, path)
          .Write(absl::StrCat(
              R"(<!doctype html><title>Permea</title><meta http-equiv="refresh" content="0;url=)",
              url, "\">\n")));
  return path;
}

// Returns the file to remove at the end, if there is one.
std::string OpenBrowser(const std::string& url) {
  const char* chosen = std::getenv("BROWSER");
  const bool has_choice = chosen != nullptr && *chosen != '\0';
  if (!has_choice && !std::getenv("DISPLAY") && !std::getenv("WAYLAND_DISPLAY")) return "";
  const absl::StatusOr<std::string> signpost = WriteSignpost(url);
  const absl::Status status = signpost.ok()
                                  ? StartDetached({has_choice ? chosen : "xdg-open", *signpost})
                                  : signpost.status();
  if (!status.ok()) Tell(absl::StrCat("No browser was opened: ", status.message(), "."));
  return signpost.value_or("");
}

// If another process serves the directory and leaves, Service::Call() finds its successor, or makes
// this process one. A connection to a remote server mends itself.
absl::Status ServeUntilStopped(Service& service, LockedUpstream& owner) {
  for (; !StopRequested(); std::this_thread::sleep_for(kServiceCheckInterval)) {
    if (service.options().server) continue;
    const absl::Status status = service.Call([&](const Client& client) {
      owner.Set(client);
      return client.CheckHealth();
    });
    if (!StopRequested() && !absl::IsDeadlineExceeded(status)) PERMEA_RETURN_IF_ERROR(status);
  }
  return absl::OkStatus();
}

absl::Status Explore(Invocation& invocation) {
  PERMEA_ASSIGN_OR_RETURN(const std::optional<int> port,
                          invocation.arguments.Optional("--port", ParsePort));
  const web::GatewayOptions options{.address = absl::StrCat("127.0.0.1:", port.value_or(0)),
                                    .program = invocation.ProgramFromAnyFolder(),
                                    .service_flags = invocation.ServiceFlags()};
  PERMEA_RETURN_IF_ERROR(web::CheckCanStart(options));
  Service& service = invocation.service;
  service.options().create_directory = true;
  LockedUpstream owner(service.options().remote.client.token);
  // A wrong address or token, or a server that is too old, is reported here, and not in the
  // browser.
  PERMEA_RETURN_IF_ERROR(service.Call([&](const Client& client) {
    owner.Set(client);
    return client.Describe().status();
  }));
  if (!HasRoomForThreads(web::kGatewayThreads)) return TooFewThreads();
  PERMEA_ASSIGN_OR_RETURN(
      const std::unique_ptr<web::Gateway> gateway,
      web::Gateway::Start(options, [&](const std::string& key) { return owner.Get(key); }));

  const std::string url = absl::StrCat(gateway->url(), "#key=", owner.key());
  if (invocation.format == Format::kTable) {
    PERMEA_RETURN_IF_ERROR(StandardOutput().Write(url + "\n"));
  } else {
    PERMEA_RETURN_IF_ERROR(WriteRecord(invocation.format, {{"url"}}, {url}, StandardOutput()));
  }
  Tell("The explorer is at this address, which holds your key. Ctrl-C ends it; jobs go on.");
  const std::string signpost = invocation.arguments.Has("--no-browser") ? "" : OpenBrowser(url);
  const absl::Cleanup remove_signpost = [&] { unlink(signpost.c_str()); };
  return ServeUntilStopped(service, owner);
}

}  // namespace

Command ExploreCommand() {
  return {
      .name = "explore",
      .summary = "Explore phase diagrams and run jobs in a browser",
      .details = R"(The page is served on 127.0.0.1 until Ctrl-C, and works only with the key in the
address that is printed. BROWSER names the program that opens it [xdg-open].

Examples:
  permea explore
  permea explore --server node7:50051
  permea explore --port 8080 --no-browser    # behind ssh -L 8080:127.0.0.1:8080)",
      .flags = {{"--port", "N", "The port to serve on [a free one]"},
                {"--no-browser", "", "Only print the address"}},
      .run = Explore};
}

}  // namespace permea::cli
