// The C++ client of the Permea service. The proto files say what each call does and how it fails.
//
//     absl::StatusOr<permea::Client> client = permea::Client::Connect("127.0.0.1:50051");
//     permea::v1::JobSpec spec;
//     spec.mutable_model()->set_name("pulled-localised");
//     spec.set_length(128);
//     spec.mutable_budget()->set_seconds(30);
//     absl::StatusOr<permea::v1::Job> job = client->CreateJob(spec);
//     job = client->WatchJob(job->id());
//
// Every call blocks, and returns the server's status as an absl::Status with the same code. Lists
// come whole, however many pages they take. A Client is cheap to copy, and any number of threads
// may use it at once. It never goes through an HTTP proxy.
#ifndef PERMEA_CLIENT_CLIENT_H_
#define PERMEA_CLIENT_CLIENT_H_

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "permea/v1/critical.pb.h"
#include "permea/v1/description.pb.h"
#include "permea/v1/directed.pb.h"
#include "permea/v1/job.pb.h"
#include "permea/v1/lookup.pb.h"
#include "permea/v1/model.pb.h"
#include "permea/v1/query.pb.h"
#include "permea/v1/store.pb.h"
#include "permea/v1/walks.pb.h"

namespace grpc {
class Channel;
}

namespace permea {

// The files are PEM, and are read by Connect(). Any field may be empty.
struct TlsOptions {
  std::string ca_cert_file;      // the authorities to trust; default: those of the system
  std::string client_cert_file;  // for mutual TLS, with the key
  std::string client_key_file;
  std::string server_name;  // expected in the server's certificate; default: the address's host
};

struct ClientOptions {
  std::chrono::milliseconds connect_timeout = std::chrono::seconds(4);
  // The time limit for each call that is not a stream.
  std::chrono::milliseconds call_timeout = std::chrono::minutes(2);
  // How often such a call, or the first connection, is repeated after kUnavailable, within about a
  // second. A deletion never is, because it could remove a job that came in between.
  int retries = 3;
  // It is asked at least every 50 ms while connecting or streaming, on the calling thread. Once it
  // is true, the call ends with kCancelled.
  std::function<bool()> should_stop;
  // The token is sent with every call. Without `tls` it travels unencrypted, which is safe only
  // over loopback or through a tunnel.
  std::string token;
  std::optional<TlsOptions> tls;
  // A server that is silent for this long during a call is pinged. If it stays so for as long
  // again, the call ends with kUnavailable. Servers accept 10 seconds or more.
  std::chrono::milliseconds keepalive = std::chrono::seconds(20);
};

// Takes the messages of a stream in order. An error ends the stream, and is what the call returns.
template <typename Message>
using Receiver = std::function<absl::Status(const Message&)>;

// Gives the next bytes of a file, at most 1 MiB, and none at its end.
using ByteSource = std::function<absl::StatusOr<std::string>()>;

// Returns 128 random bits, for CreateJob.
std::string NewRequestId();

// Returns whether a job is queued or running.
bool IsActive(const v1::Job& job);

class Client {
 public:
  // `address` is HOST:PORT, or any other gRPC target. Fails with kUnavailable once the connection
  // and its retries are refused, or when `connect_timeout` has passed.
  static absl::StatusOr<Client> Connect(const std::string& address, ClientOptions options = {});

  // These return copies on the same connection, with one option changed.
  Client WithToken(std::string token) const;
  Client WithStop(std::function<bool()> should_stop) const;

  // Returns the connection itself, for calls through a generated stub. Those must send the token
  // themselves.
  std::shared_ptr<grpc::Channel> channel() const;

  // Returns ok if the server answers within `connect_timeout` that it takes calls. Needs no token.
  absl::Status CheckHealth() const;

  // Fails with kUnimplemented if the server is too old for it.
  absl::StatusOr<v1::Description> Describe() const;

  // Calls with one request id create one job. Pass your own if you retry on a new connection.
  absl::StatusOr<v1::Job> CreateJob(const v1::JobSpec& spec,
                                    const std::string& request_id = NewRequestId()) const;
  // Does the same, with all that a request can hold. An empty request id is filled in.
  absl::StatusOr<v1::Job> CreateJob(v1::CreateJobRequest request) const;
  absl::StatusOr<v1::Job> GetJob(const std::string& id) const;
  absl::StatusOr<std::vector<v1::Job>> ListJobs() const;
  // Waits until the job stops, for whatever reason, and returns it. Leaving early leaves it
  // running.
  absl::StatusOr<v1::Job> WatchJob(const std::string& id,
                                   const Receiver<v1::Job>& on_progress = nullptr) const;
  absl::StatusOr<v1::Job> CancelJob(const std::string& id) const;
  // Fails with kFailedPrecondition if the job is active and the server too old to change it.
  absl::StatusOr<v1::Job> ResumeJob(const v1::ResumeJobRequest& request) const;
  absl::StatusOr<v1::Job> DeleteJob(const std::string& id) const;

  absl::StatusOr<v1::Model> GetModel(const v1::ModelSpec& model) const;
  absl::StatusOr<std::vector<v1::Model>> ListModels() const;
  absl::StatusOr<v1::FindModelsResponse> FindModels(const v1::FindModelsRequest& request) const;
  absl::StatusOr<v1::DeleteModelResponse> DeleteModel(const v1::ModelSpec& model) const;

  absl::Status ReadHistogram(const v1::ReadHistogramRequest& request,
                             const Receiver<v1::HistogramChunk>& on_chunk) const;
  absl::Status Query(const v1::QueryRequest& request,
                     const Receiver<v1::QueryResponse>& on_points) const;
  // Does the same, but gathers the responses in memory.
  absl::StatusOr<std::vector<v1::QueryResponse>> Query(const v1::QueryRequest& request) const;

  absl::Status FindCriticalPoints(const v1::FindCriticalPointsRequest& request,
                                  const Receiver<v1::FindCriticalPointsResponse>& on_line) const;

  absl::Status DrawWalks(const v1::DrawWalksRequest& request,
                         const Receiver<v1::DrawWalksResponse>& on_walks) const;

  absl::StatusOr<v1::TraceDirectedBoundariesResponse> TraceDirectedBoundaries(
      const v1::TraceDirectedBoundariesRequest& request) const;

  absl::Status ExportJobs(const v1::ExportJobsRequest& request,
                          const Receiver<v1::FileChunk>& on_chunk) const;
  absl::StatusOr<v1::ImportJobsResponse> ImportJobs(const ByteSource& file,
                                                    bool restore = false) const;
  absl::Status CheckStore(const Receiver<v1::CheckStoreResponse>& on_job) const;

 private:
  class Connection;
  explicit Client(std::shared_ptr<const Connection> connection);
  std::shared_ptr<const Connection> connection_;
};

}  // namespace permea

#endif  // PERMEA_CLIENT_CLIENT_H_
