#include "server/server.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <mutex>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "server/jobs/job_queue.h"
#include "server/jobs/machine.h"
#include "server/rpc/endpoint.h"
#include "server/rpc/tcp_address.h"
#include "server/store/data_directory.h"
#include "server/store/store.h"

namespace permea {
namespace {

using server::DataDirectory;
using server::Endpoint;
using server::JobQueue;
using server::Store;

constexpr int kMostThreads = 4096;
constexpr double kLargestCacheBytes = 512 << 20;

absl::Status CheckOptions(const ServerOptions& options) {
  if (options.data_directory.empty()) {
    return absl::InvalidArgumentError("the data directory has no name; give one with --data");
  }
  if (options.threads < 0 || options.threads > kMostThreads) {
    return absl::InvalidArgumentError(absl::StrCat("a server cannot have ", options.threads,
                                                   " threads; give 1 to ", kMostThreads));
  }
  if (options.checkpoint_interval.count() <= 0) {
    return absl::InvalidArgumentError("the checkpoint interval must be above 0");
  }
  if (!(options.memory_limit_bytes.value_or(1) > 0)) {
    return absl::InvalidArgumentError("the memory limit must be above 0");
  }
  return options.tcp_address.has_value() ? server::CheckCanListen(*options.tcp_address)
                                         : absl::OkStatus();
}

}  // namespace

struct Server::Parts {
  std::string tcp_address;
  std::mutex mutex;
  // Destroyed from the last to the first. The socket must go while the store still holds the
  // directory, or the next server's would be removed.
  std::unique_ptr<Store> store;
  std::unique_ptr<JobQueue> jobs;
  LocalAddress local_address;
  std::unique_ptr<Endpoint> endpoint;
};

absl::StatusOr<std::unique_ptr<Server>> Server::Start(const ServerOptions& options) {
  if (absl::Status status = CheckOptions(options); !status.ok()) return status;
  const int threads = options.threads > 0 ? options.threads : server::UsableCpus();
  const double memory_bytes = options.memory_limit_bytes.value_or(server::UsableMemoryBytes());
  auto parts = std::make_unique<Parts>();

  absl::StatusOr<std::unique_ptr<Store>> store = Store::Open(options.data_directory);
  if (!store.ok()) return store.status();
  parts->store = *std::move(store);

  absl::StatusOr<std::unique_ptr<JobQueue>> jobs = JobQueue::Open(
      *parts->store,
      {.threads = threads,
       .memory_bytes = memory_bytes,
       .checkpoint_seconds = std::chrono::duration<double>(options.checkpoint_interval).count(),
       .product_version = ProductVersion()});
  if (!jobs.ok()) return jobs.status();
  parts->jobs = *std::move(jobs);
  // Before any call is taken, so that no client sees these jobs as stopped.
  if (options.resume_interrupted_jobs) parts->jobs->ResumeInterrupted();

  absl::StatusOr<LocalAddress> local_address = FindLocalAddress(options.data_directory);
  if (!local_address.ok()) return local_address.status();
  parts->local_address = *std::move(local_address);

  absl::StatusOr<std::unique_ptr<Endpoint>> endpoint = Endpoint::Start(
      *parts->jobs, {.local_address = parts->local_address.target,
                     .tcp_address = options.tcp_address,
                     .threads = std::max(2, threads),
                     .cache_bytes = std::min(kLargestCacheBytes, memory_bytes / 8)});
  if (!endpoint.ok()) return endpoint.status();
  parts->endpoint = *std::move(endpoint);
  parts->tcp_address = parts->endpoint->tcp_address();
  return std::unique_ptr<Server>(new Server(std::move(parts)));
}

Server::Server(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}

Server::~Server() { Shutdown(); }

const std::string& Server::tcp_address() const { return parts_->tcp_address; }

bool Server::HasActiveJobs() const {
  const std::lock_guard lock(parts_->mutex);
  return parts_->jobs != nullptr && parts_->jobs->HasActiveJobs();
}

std::vector<std::string> Server::Shutdown(std::chrono::milliseconds grace) {
  const std::lock_guard lock(parts_->mutex);
  if (parts_->endpoint == nullptr) return {};
  parts_->endpoint->RefuseNewCalls();
  std::vector<std::string> interrupted = parts_->jobs->Close();
  parts_->endpoint->AwaitCalls(grace);
  parts_->endpoint.reset();
  parts_->local_address = {};
  parts_->jobs.reset();
  parts_->store.reset();
  return interrupted;
}

absl::StatusOr<LocalAddress> FindLocalAddress(const std::string& data_directory) {
  const int folder =
      open(DataDirectory::SocketFolder(data_directory).c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder < 0) {
    const int error = errno;
    if (error == EACCES) {
      return absl::PermissionDeniedError(absl::StrCat(
          data_directory,
          " is another user's; reach its server with --server, or use another --data"));
    }
    return absl::UnavailableError(absl::StrCat("no server has a socket in ", data_directory, " (",
                                               std::generic_category().message(error),
                                               "); start one there"));
  }
  return LocalAddress{.target = absl::StrCat("unix:/proc/self/fd/", folder, "/permea.sock"),
                      .open_folder = {nullptr, [folder](const void*) { close(folder); }}};
}

std::string ProductVersion() { return PERMEA_VERSION; }

}  // namespace permea
