// Starting, being reached and shutting down.
#include <fcntl.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <future>

#include "gmock/gmock.h"
#include "tests/server/network.h"
#include "tests/server/served.h"

namespace permea::server {
namespace {

constexpr absl::StatusCode kUnusable = absl::StatusCode::kFailedPrecondition;

// Far more than a connection buffers.
v1::QueryRequest LargeQuery(const Served& served, int side) {
  served.RunToSuccess("model {name: 'pulled-localised'} length: 4 method: METHOD_ENUMERATION");
  auto request = Text(
                     "model {name: 'pulled-localised'} lengths: 4 weights {name: 'w'} "
                     "weights {name: 'y'}")
                     .As<v1::QueryRequest>();
  for (v1::WeightValues& weight : *request.mutable_weights()) {
    for (int i = 1; i <= side; ++i) weight.add_values(i);
  }
  return request;
}

TEST(Serving, AnswersHealthAndReflectionOverTcp) {
  Served served({.tcp_address = "127.0.0.1:0"});
  served.Connect(served.server->tcp_address());
  const std::string serving = "\x08\x01";
  const char* check = "/grpc.health.v1.Health/Check";
  EXPECT_EQ(ExchangeBytes(served.channel(), check, "").value(), serving);
  EXPECT_EQ(ExchangeBytes(served.channel(), check, "\x0a\x10permea.v1.Permea").value(), serving);
  const char* reflect = "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo";
  const std::string list_services = "\x3a\x01*";
  EXPECT_THAT(ExchangeBytes(served.channel(), reflect, list_services).value(),
              testing::HasSubstr("permea.v1.Permea"));
  const std::string describe_service = "\x22\x10permea.v1.Permea";
  EXPECT_THAT(ExchangeBytes(served.channel(), reflect, describe_service).value(),
              testing::AllOf(testing::HasSubstr("CreateJob"), testing::HasSubstr("kept_lengths")));
}

TEST(Serving, RefusesABusyPortQuietlyAndCreatesNothing) {
  const Served served({.tcp_address = "127.0.0.1:0"});
  const ScratchFolder other;
  const ScratchFolder output;
  const int standard_error = dup(STDERR_FILENO);
  const int file = creat((output / "errors").c_str(), 0600);
  ASSERT_EQ(dup2(file, STDERR_FILENO), STDERR_FILENO);
  const absl::Status status =
      Server::Start({.data_directory = other.path(), .tcp_address = served.server->tcp_address()})
          .status();
  dup2(standard_error, STDERR_FILENO);
  close(standard_error);
  close(file);
  EXPECT_EQ(output.Read("errors"), "");
  EXPECT_TRUE(Refused(status, absl::StatusCode::kUnavailable, "port is in use"));
  EXPECT_TRUE(std::filesystem::is_empty(other.path()));

  for (const char* address : {"", "50051", "127.0.0.1", ":50051", "127.0.0.1:65536", "::1:5"}) {
    EXPECT_TRUE(
        Refused(Server::Start({.data_directory = other.path(), .tcp_address = address}).status(),
                absl::StatusCode::kInvalidArgument, "HOST:PORT"));
  }
}

TEST(Serving, IsReachedInADirectoryWithALongAndOddName) {
  const Served served({.data_directory = std::string(150, 'd') + "/a b?c#d%2e,f"});
  EXPECT_TRUE(served.Call(&Caller::Stub::ListJobs, "").ok());
  EXPECT_EQ(std::filesystem::status(served.options.data_directory + "/socket").permissions(),
            std::filesystem::perms::owner_all);
}

TEST(Serving, GivesADirectoryToOneOfSeveralThatStartAtOnce) {
  const ScratchFolder folder;
  const ServerOptions options{.data_directory = folder.path() + "/new", .threads = 1};
  EXPECT_TRUE(absl::IsUnavailable(FindLocalAddress(options.data_directory).status()));
  std::vector<std::future<absl::StatusOr<std::unique_ptr<Server>>>> starts(4);
  for (auto& start : starts) start = std::async(std::launch::async, Server::Start, options);
  std::vector<std::unique_ptr<Server>> servers;
  for (auto& start : starts) {
    absl::StatusOr<std::unique_ptr<Server>> server = start.get();
    if (server.ok()) {
      servers.push_back(*std::move(server));
    } else {
      EXPECT_TRUE(Refused(server.status(), absl::StatusCode::kAlreadyExists, "another Permea"));
    }
  }
  EXPECT_EQ(servers.size(), 1);
  EXPECT_TRUE(absl::IsAlreadyExists(Server::Start(options).status()));
  const LocalAddress address = FindLocalAddress(options.data_directory).value();
  Caller attached;
  attached.Connect(address.target);
  EXPECT_TRUE(attached.Call(&Caller::Stub::ListJobs, "").ok());
}

TEST(Serving, LeavesAMistypedDirectoryAlone) {
  const ScratchFolder folder;
  const std::string file = folder.path() + "/thesis.tex";
  std::ofstream(file) << "words";
  const auto start = [](const std::string& path) {
    return Server::Start({.data_directory = path}).status();
  };
  EXPECT_TRUE(Refused(start(file), kUnusable, "it is a file"));
  EXPECT_TRUE(Refused(start(file + "/below"), kUnusable, "choose another"));
  EXPECT_TRUE(Refused(start(folder.path()), kUnusable, "holds other files"));
  EXPECT_TRUE(Refused(start(""), absl::StatusCode::kInvalidArgument, "give one"));
  EXPECT_THAT(FilesIn(folder.path()), testing::ElementsAre(testing::Pair(file, "words")));
}

TEST(Serving, TellsWatchersAndFinishesCallsInFlightWhenItShutsDown) {
  Served served;
  grpc::ClientContext query_context;
  const auto query = served.stub().Query(&query_context, LargeQuery(served, 400));
  v1::QueryResponse chunk;
  ASSERT_TRUE(query->Read(&chunk));
  v1::WatchJobRequest request;
  request.set_id(served.Create(EndlessJob(1)));
  grpc::ClientContext watch_context;
  const auto watch = served.stub().WatchJob(&watch_context, request);
  v1::Job job;
  ASSERT_TRUE(watch->Read(&job));

  auto shutdown = std::async(std::launch::async,
                             [&] { return served.server->Shutdown(std::chrono::minutes(5)); });
  for (v1::Job next; watch->Read(&next);) job = next;
  EXPECT_EQ(job.state(), v1::Job::STATE_INTERRUPTED);
  EXPECT_TRUE(absl::IsUnavailable(served.Call(&Caller::Stub::ListJobs, "").status()));
  int points = chunk.reliable_size();
  while (query->Read(&chunk)) points += chunk.reliable_size();
  EXPECT_EQ(points, 400 * 400);
  EXPECT_THAT(shutdown.get(), testing::ElementsAre(request.id()));
}

// Each query would take many minutes to compute.
TEST(Serving, IsNotHeldUpByClientsThatStallOrHangUp) {
  Served served({.threads = 1});
  const v1::QueryRequest request = LargeQuery(served, 30000);
  std::array<grpc::ClientContext, 4> contexts;
  std::vector<std::unique_ptr<grpc::ClientReader<v1::QueryResponse>>> stalled;
  for (grpc::ClientContext& context : contexts) {
    v1::QueryResponse chunk;
    ASSERT_TRUE(stalled.emplace_back(served.stub().Query(&context, request))->Read(&chunk));
  }
  EXPECT_EQ(served.Ask("model {name: 'pulled-localised'} lengths: 4").reliable_size(), 1);
  contexts[0].TryCancel();
  EXPECT_THAT(served.server->Shutdown(std::chrono::milliseconds(0)), testing::IsEmpty());
}

}  // namespace
}  // namespace permea::server
