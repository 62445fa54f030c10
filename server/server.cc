#include "server/server.h"

#include <algorithm>
#include <cerrno>
#include <future>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/mutex.h"
#include "core/base/status_macros.h"
#include "server/access/policy.h"
#include "server/archive/checked_reading.h"
#include "server/endpoint.h"
#include "server/manager/job_manager.h"
#include "server/monitor/job_journal.h"
#include "server/monitor/metrics.h"
#include "server/process/limits.h"
#include "server/specs/description.h"
#include "server/specs/specs.h"
#include "server/store/data_directory.h"
#include "server/store/store.h"
#include "server/transport/tcp_address.h"
#include "server/workers/machine.h"

namespace permea {

extern const char* const kProductVersion;  // see write_version.cmake

namespace {

using server::AccessPolicy;
using server::Endpoint;
using server::JobManager;
using server::Store;

constexpr int kMostThreads = 4096;
constexpr double kJobsShareOfMemory = 0.75;
// Beside one thread for jobs and one for queries for each of `threads`, a server has these: for
// other calls, for the driver of a job, for the lease and for metrics.
constexpr int kOtherThreads = 13;

absl::Status CheckOptions(const ServerOptions& options) {
  if (options.data_directory.empty()) {
    return absl::InvalidArgumentError("the data directory has no name; give one");
  }
  if (options.threads < 0 || options.threads > kMostThreads) {
    return absl::InvalidArgumentError(absl::StrCat("a server cannot have ", options.threads,
                                                   " threads; give 1 to ", kMostThreads));
  }
  if (options.checkpoint_interval.count() <= 0 || options.keepalive.count() <= 0) {
    return absl::InvalidArgumentError("the checkpoint and keepalive intervals must be above 0");
  }
  if (!(options.memory_limit_bytes.value_or(1) > 0)) {
    return absl::InvalidArgumentError("the memory limit must be above 0");
  }
  absl::Status status;
  for (const std::optional<std::string>& address : {options.tcp_address, options.metrics_address}) {
    if (address.has_value()) status.Update(server::CheckCanListen(*address));
  }
  return status;
}

// Left to choose, a server takes fewer threads where the process may not have one for each CPU.
absl::StatusOr<int> ChooseThreads(int asked) {
  const int wanted = asked > 0 ? asked : server::UsableCpus();
  const int possible = (StartableThreads(2 * wanted + kOtherThreads) - kOtherThreads) / 2;
  if (possible == wanted) return wanted;
  if (asked > 0 || possible < 1) return TooFewThreads();
  return std::max(1, possible / 2);  // the user's other programs need some too
}

void CountJobs(const server::JobCatalog& catalog, server::Readings& readings) {
  constexpr int kPage = 256;  // the catalog is locked meanwhile
  for (std::vector<v1::Job> page = catalog.List(0, kPage); !page.empty();
       page = catalog.List(std::stoull(page.back().id()), kPage)) {
    for (const v1::Job& job : page) {
      ++readings.jobs[job.state()];
      if (job.phase() == v1::Job::PHASE_PAUSED) ++readings.paused_jobs;
    }
  }
}

}  // namespace

struct Server::Parts {
  Parts(const ServerOptions& given, int chosen_threads, double addressable_bytes)
      : options(given),
        threads(chosen_threads),
        memory_bytes(std::min(options.memory_limit_bytes.value_or(server::UsableMemoryBytes()),
                              addressable_bytes)),
        journal(options.log) {}

  absl::Status OpenJobs();
  absl::Status Listen(AccessPolicy policy);
  absl::Status ExposeMetrics();

  const ServerOptions options;
  const int threads;
  const double memory_bytes;
  std::string tcp_address;
  std::string guest_address;
  std::string metrics_address;
  // It keeps Shutdown() from destroying the parts below while another method uses them.
  Mutex mutex;
  // These are destroyed from the last to the first. The socket must go while the store still holds
  // the directory, or the next server's would be removed.
  server::JobJournal journal;
  std::shared_ptr<server::Metrics> metrics;
  std::unique_ptr<Store> store;
  std::unique_ptr<JobManager> jobs;
  LocalAddress local_address;
  std::unique_ptr<Endpoint> endpoint;
};

absl::Status Server::Parts::OpenJobs() {
  PERMEA_ASSIGN_OR_RETURN(
      store, Store::Open(options.data_directory, [this](const std::string& message) {
        options.log({LogLevel::kWarning, "awaiting_store", {{"message", message}}});
      }));
  PERMEA_ASSIGN_OR_RETURN(
      jobs, JobManager::Open(
                *store, {.threads = threads,
                         .memory_bytes = kJobsShareOfMemory * memory_bytes,
                         .checkpoint_seconds =
                             std::chrono::duration<double>(options.checkpoint_interval).count(),
                         .product_version = ProductVersion(),
                         .observer = [this](const v1::Job& job) { journal.Note(job); }}));
  // This comes before any call is taken, so that no client sees these jobs as stopped.
  if (options.resume_interrupted_jobs) jobs->ResumeInterrupted();
  return absl::OkStatus();
}

absl::Status Server::Parts::Listen(AccessPolicy policy) {
  PERMEA_ASSIGN_OR_RETURN(local_address, store->directory().read_only()
                                             ? NewPrivateAddress()
                                             : NewLocalAddress(options.data_directory));
  std::optional<Endpoint::Guests> guests;
  if (options.tcp_address.has_value()) {
    guest_address = local_address.target + ".guest";
    guests = {*options.tcp_address, guest_address, std::move(policy)};
  }
  if (options.metrics_address.has_value()) {
    metrics = std::make_shared<server::Metrics>(ProductVersion(), options.data_directory);
  }
  PERMEA_ASSIGN_OR_RETURN(endpoint, Endpoint::Start(*jobs, {.local_address = local_address.target,
                                                            .guests = std::move(guests),
                                                            .threads = std::max(2, threads),
                                                            .memory_bytes = memory_bytes,
                                                            .keepalive = options.keepalive,
                                                            .reporter = {options.log, metrics}}));
  tcp_address = endpoint->tcp_address();
  return absl::OkStatus();
}

absl::Status Server::Parts::ExposeMetrics() {
  const absl::StatusOr<int> port = metrics->Expose(*options.metrics_address, [this] {
    server::Readings readings = {.work_done = journal.work_done(),
                                 .calls_in_flight = endpoint->calls_in_flight(),
                                 .query_memory_bytes = endpoint->histogram_bytes()};
    CountJobs(jobs->catalog(), readings);
    return readings;
  });
  if (port.ok()) metrics_address = server::WithPort(*options.metrics_address, *port);
  return port.status();
}

absl::StatusOr<std::unique_ptr<Server>> Server::Start(const ServerOptions& options) {
  PERMEA_RETURN_IF_ERROR(CheckOptions(options));
  const bool exposed = options.tcp_address.has_value() && !IsLoopback(*options.tcp_address);
  PERMEA_ASSIGN_OR_RETURN(AccessPolicy policy,
                          AccessPolicy::Load(options.access, exposed, options.log));

  PERMEA_ASSIGN_OR_RETURN(const int threads, ChooseThreads(options.threads));
  const double addressable_bytes = AddressableBytes(2 * threads + kOtherThreads);
  if (addressable_bytes <= 0) {
    return absl::ResourceExhaustedError(absl::StrCat("there is too little memory to serve a store",
                                                     MemoryLimitRemark(), "; raise that limit"));
  }

  auto parts = std::make_unique<Parts>(options, threads, addressable_bytes);
  PERMEA_RETURN_IF_ERROR(parts->OpenJobs());
  PERMEA_RETURN_IF_ERROR(parts->Listen(std::move(policy)));
  if (parts->metrics != nullptr) PERMEA_RETURN_IF_ERROR(parts->ExposeMetrics());
  options.log({LogLevel::kInfo,
               "server_started",
               {{"version", ProductVersion()},
                {"data", options.data_directory},
                {"listen", parts->tcp_address},
                {"metrics", parts->metrics_address},
                {"threads", static_cast<uint64_t>(parts->threads)},
                {"memory_bytes", static_cast<uint64_t>(std::min(parts->memory_bytes, 0x1p63))}}});
  return std::unique_ptr<Server>(new Server(std::move(parts)));
}

Server::Server(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}

Server::~Server() { Shutdown(); }

LocalAddress Server::local_address() const {
  const MutexLock lock(parts_->mutex);
  return parts_->local_address;
}

const std::string& Server::tcp_address() const { return parts_->tcp_address; }

const std::string& Server::metrics_address() const { return parts_->metrics_address; }

const std::string& Server::guest_address() const { return parts_->guest_address; }

bool Server::HasActiveJobs() const {
  const MutexLock lock(parts_->mutex);
  return parts_->jobs != nullptr && parts_->jobs->catalog().HasActiveJobs();
}

std::vector<std::string> Server::Shutdown(std::chrono::milliseconds grace) {
  const MutexLock lock(parts_->mutex);
  if (parts_->endpoint == nullptr) return {};
  parts_->endpoint->RefuseNewCalls();
  // The metrics stop in parallel with the rest, since the web server takes its time and a time
  // limit may be near.
  std::future<void> metrics_stopped;
  if (parts_->metrics != nullptr) {
    metrics_stopped = std::async(std::launch::async, [this] { parts_->metrics->StopExposing(); });
  }
  std::vector<std::string> interrupted = parts_->jobs->Close();
  parts_->endpoint->AwaitCalls(grace);
  if (metrics_stopped.valid()) metrics_stopped.wait();
  parts_->endpoint.reset();
  parts_->local_address = {};
  parts_->jobs.reset();
  parts_->store.reset();
  parts_->options.log({LogLevel::kInfo,
                       "server_stopped",
                       {{"interrupted_jobs", static_cast<uint64_t>(interrupted.size())}}});
  return interrupted;
}

absl::StatusOr<v1::Job> PlanJob(const v1::CreateJobRequest& request) {
  PERMEA_ASSIGN_OR_RETURN(const server::ArchiveReader::Job planned, server::RequestedJob(request));
  return planned.record.job();
}

absl::StatusOr<std::string> WorkName(const v1::Job& job) {
  PERMEA_ASSIGN_OR_RETURN(const server::JobRecord record, server::NewJobRecord(job.spec()));
  return absl::StrCat(record.random_stream(), "\n", absl::StrJoin(job.spec().kept_lengths(), ","),
                      "\n", job.guide_origin());
}

bool IsLoopback(const std::string& address) { return server::ResolvesToLoopback(address); }

v1::Description BuiltInDescription() { return server::Describe(); }

std::string ProductVersion() { return kProductVersion; }

}  // namespace permea
