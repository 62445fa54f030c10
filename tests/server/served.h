// A real server on a scratch directory, and blocking calls to it over gRPC.
#ifndef PERMEA_TESTS_SERVER_SERVED_H_
#define PERMEA_TESTS_SERVER_SERVED_H_

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "google/protobuf/text_format.h"
#include "gtest/gtest.h"
#include "permea/v1/service.grpc.pb.h"
#include "server/server.h"
#include "tests/scratch_folder.h"
#include "tests/server/checks.h"

namespace permea::server {

// A message from its text format.
class Text {
 public:
  Text(std::string text) : text_(std::move(text)) {}  // NOLINT(google-explicit-constructor)
  Text(const char* text) : text_(text) {}             // NOLINT(google-explicit-constructor)

  template <typename Message>
  Message As() const {
    Message message;
    EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(text_, &message)) << text_;
    return message;
  }

 private:
  std::string text_;
};

// The calls take their requests in text format.
class Caller {
 public:
  using Stub = v1::Permea::Stub;

  void Connect(const std::string& target);
  void Disconnect();
  const std::shared_ptr<grpc::Channel>& channel() const { return channel_; }
  Stub& stub() const { return *stub_; }

  template <typename Request, typename Response>
  absl::StatusOr<Response> Call(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&,
                                                             Response*),
                                const Text& request) const {
    grpc::ClientContext context;
    Response response;
    const grpc::Status status = (stub().*method)(&context, request.As<Request>(), &response);
    if (!status.ok()) return FromGrpc(status);
    return response;
  }

  template <typename Request, typename Response>
  absl::StatusOr<std::vector<Response>> Call(
      std::unique_ptr<grpc::ClientReader<Response>> (Stub::*method)(grpc::ClientContext*,
                                                                    const Request&),
      const Text& request) const {
    grpc::ClientContext context;
    const auto reader = (stub().*method)(&context, request.As<Request>());
    std::vector<Response> responses;
    for (Response response; reader->Read(&response);) responses.push_back(response);
    if (const grpc::Status status = reader->Finish(); !status.ok()) return FromGrpc(status);
    return responses;
  }

  // These must succeed.
  std::string Create(const std::string& spec) const;
  v1::Job Get(const std::string& id) const;
  v1::Job Cancel(const std::string& id) const;
  v1::Job Resume(const std::string& id, const std::string& more = "") const;
  // Returns the first state of the job that meets the condition, or else its last.
  v1::Job Await(const std::string& id,
                const std::function<bool(const v1::Job&)>& condition = nullptr) const;
  v1::Job RunToSuccess(const std::string& spec) const;
  // Of a query that takes one response.
  v1::QueryResponse Ask(const std::string& request) const;
  // Equal only if every count and error has the same bits.
  std::string HistogramBits(const std::string& model, int length) const;

 private:
  static absl::Status FromGrpc(const grpc::Status& status);

  std::shared_ptr<grpc::Channel> channel_;
  std::unique_ptr<Stub> stub_;
};

class Served : public Caller {
 public:
  // With two threads unless the options say otherwise.
  explicit Served(ServerOptions given = {});
  ~Served();

  void Start();
  std::vector<std::string> Stop();

  ScratchFolder folder;
  ServerOptions options;
  std::unique_ptr<Server> server;

 private:
  LocalAddress address_;
};

const v1::Column& ColumnOf(const v1::QueryResponse& response, const std::string& name);

inline bool HasTours(const v1::Job& job) { return job.tours() > 0; }

// A job that learns quickly and never ends, for as long as a test is patient.
std::string EndlessJob(int seed, const std::string& more = "");

}  // namespace permea::server

#endif  // PERMEA_TESTS_SERVER_SERVED_H_
