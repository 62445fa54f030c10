#include "tests/server/served.h"

#include "absl/strings/str_cat.h"
#include "grpcpp/create_channel.h"

namespace permea::server {
namespace {

template <typename T>
T Succeeded(absl::StatusOr<T> result) {
  EXPECT_TRUE(result.ok()) << result.status();
  return std::move(result).value_or(T());
}

std::string Naming(const std::string& id) { return absl::StrCat("id: '", id, "' "); }

}  // namespace

void Caller::Connect(const std::string& target) {
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  channel_ = grpc::CreateCustomChannel(target, grpc::InsecureChannelCredentials(), arguments);
  stub_ = v1::Permea::NewStub(channel_);
}

void Caller::Disconnect() {
  stub_.reset();
  channel_.reset();
}

std::string Caller::Create(const std::string& spec) const {
  return Succeeded(Call(&Stub::CreateJob, "spec {" + spec + "}")).id();
}

v1::Job Caller::Get(const std::string& id) const {
  return Succeeded(Call(&Stub::GetJob, Naming(id)));
}

v1::Job Caller::Cancel(const std::string& id) const {
  return Succeeded(Call(&Stub::CancelJob, Naming(id)));
}

v1::Job Caller::Resume(const std::string& id, const std::string& more) const {
  return Succeeded(Call(&Stub::ResumeJob, Naming(id) + more));
}

v1::Job Caller::Await(const std::string& id,
                      const std::function<bool(const v1::Job&)>& condition) const {
  grpc::ClientContext context;
  const auto reader = stub().WatchJob(&context, Text(Naming(id)).As<v1::WatchJobRequest>());
  v1::Job job;
  for (v1::Job next; reader->Read(&next);) {
    job = next;
    if (condition && condition(job)) {
      context.TryCancel();
      return job;
    }
  }
  EXPECT_TRUE(reader->Finish().ok());
  return job;
}

v1::Job Caller::RunToSuccess(const std::string& spec) const {
  v1::Job job = Await(Create(spec));
  EXPECT_EQ(job.state(), v1::Job::STATE_SUCCEEDED) << job.failure();
  return job;
}

v1::QueryResponse Caller::Ask(const std::string& request) const {
  std::vector<v1::QueryResponse> responses = Succeeded(Call(&Stub::Query, request));
  EXPECT_EQ(responses.size(), 1);
  responses.resize(1);
  return responses[0];
}

std::string Caller::HistogramBits(const std::string& model, int length) const {
  std::string bits;
  for (const v1::HistogramChunk& chunk :
       Succeeded(Call(&Stub::ReadHistogram, absl::StrCat(model, " length: ", length)))) {
    bits += chunk.SerializeAsString();
  }
  EXPECT_FALSE(bits.empty());
  return bits;
}

absl::Status Caller::FromGrpc(const grpc::Status& status) {
  return {static_cast<absl::StatusCode>(status.error_code()), status.error_message()};
}

Served::Served(ServerOptions given) : options(std::move(given)) {
  options.data_directory = folder.path() + "/" + options.data_directory;
  if (options.threads == 0) options.threads = 2;
  Start();
}

Served::~Served() { Stop(); }

void Served::Start() {
  server = Server::Start(options).value();
  address_ = FindLocalAddress(options.data_directory).value();
  Connect(address_.target);
}

std::vector<std::string> Served::Stop() {
  Disconnect();
  return server->Shutdown();
}

const v1::Column& ColumnOf(const v1::QueryResponse& response, const std::string& name) {
  for (const v1::Column& column : response.columns()) {
    if (column.name() == name) return column;
  }
  throw std::out_of_range("no column " + name);
}

std::string EndlessJob(int seed, const std::string& more) {
  return absl::StrCat(
      "model {name: 'pulled-localised'} length: 12 budget {precision: 1e-12} seed: ", seed, " ",
      more);
}

}  // namespace permea::server
