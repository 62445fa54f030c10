// The Permea service on one data directory, for permea-server and for a program that embeds it.
//
// One process at a time holds a directory. It always listens on a Unix socket there, which only the
// directory's owner can reach, so that other processes can attach without a token:
//
//     Start()                 ok: connect to local_address(), and Shutdown() at the end
//       kAlreadyExists        another process holds the directory: connect to FindLocalAddress()
//         UNAVAILABLE         that process is starting or leaving: wait a little and Start() again
//
// A Server may be called from any thread.
#ifndef PERMEA_SERVER_SERVER_H_
#define PERMEA_SERVER_SERVER_H_

#include <chrono>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/access/options.h"
#include "server/local_socket.h"
#include "server/monitor/log.h"

namespace permea {
namespace v1 {
class CreateJobRequest;
class Description;
class Job;
}  // namespace v1

struct ServerOptions {
  // The directory is created if it is missing. Otherwise it must be empty or hold a Permea store.
  std::string data_directory;
  // HOST:PORT to listen on as well. Port 0 picks a free one.
  std::optional<std::string> tcp_address;
  // The number of threads that run jobs. With 0, there is one for each CPU that this process may
  // use.
  int threads = 0;
  // Whether the jobs that the last server left unfinished continue at once.
  bool resume_interrupted_jobs = false;
  // The most work that a crash can lose.
  std::chrono::milliseconds checkpoint_interval = std::chrono::seconds(25);
  // Running jobs may take three quarters of it, and queries the rest. The default is the machine's
  // memory, or its cgroup's limit. It is never more than `ulimit -v` and `ulimit -d` leave.
  std::optional<double> memory_limit_bytes;
  // Who may call on `tcp_address`.
  AccessOptions access;
  // HOST:PORT on which Prometheus can read /metrics.
  std::optional<std::string> metrics_address;
  Log log;
  // A client that is silent for this long is pinged, and dropped if it stays so for as long again.
  std::chrono::milliseconds keepalive = std::chrono::seconds(30);
};

class Server {
 public:
  // Fails with kAlreadyExists if, and only if, another server holds the directory, and then touches
  // nothing there. Fails with kInvalidArgument if the options are wrong in themselves.
  static absl::StatusOr<std::unique_ptr<Server>> Start(const ServerOptions& options);
  // Calls Shutdown().
  ~Server();

  // Returns the address on which the server's owner calls. If the store may only be read, other
  // processes cannot find this address.
  LocalAddress local_address() const;

  // These return HOST:PORT as it was bound, or an empty string without the option.
  const std::string& tcp_address() const;
  const std::string& metrics_address() const;
  // Returns a gRPC target in this process, for a gateway that calls on behalf of others. Tokens are
  // needed there as over TCP, but there is no TLS. It is empty without ServerOptions::tcp_address.
  const std::string& guest_address() const;

  // Returns whether any job is queued or running.
  bool HasActiveJobs() const;

  // Stores active jobs as INTERRUPTED and tells their watchers. New calls fail with UNAVAILABLE;
  // those in flight get `grace` to finish. Then the directory is released. Returns as soon as all
  // that is done, which is soonest if this process has dropped its own channels. It may be called
  // again. The result is the ids of the jobs that this call interrupted.
  std::vector<std::string> Shutdown(std::chrono::milliseconds grace = std::chrono::seconds(2));

 private:
  struct Parts;
  explicit Server(std::unique_ptr<Parts> parts);
  std::unique_ptr<Parts> parts_;
};

// Returns the job that a request would create, with its defaults filled in, but with no id and no
// state.
absl::StatusOr<v1::Job> PlanJob(const v1::CreateJobRequest& request);

// Returns a name that is equal for two jobs if, and only if, one continues the other: they differ
// at most in their budgets and threads. It is the same in every version.
absl::StatusOr<std::string> WorkName(const v1::Job& job);

// Returns whether HOST:PORT stands for loopback addresses alone.
bool IsLoopback(const std::string& address);

// Returns what every server of this version answers to Describe.
v1::Description BuiltInDescription();

// Returns a version such as "0.1.0+g1a2b3c4": the release and, if the build knew it, the commit.
// ".dirty" follows if the sources differed from that.
std::string ProductVersion();

}  // namespace permea

#endif  // PERMEA_SERVER_SERVER_H_
