#include "client/client.h"

#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cmath>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "server/server.h"
#include "tests/scratch_folder.h"

namespace permea {
namespace {

// A loopback port that is ours, and that refuses connections or accepts them in silence.
class DeadPort {
 public:
  explicit DeadPort(bool listening) {
    sockaddr_in place{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof place;
    EXPECT_EQ(bind(socket_, reinterpret_cast<sockaddr*>(&place), size), 0);
    if (listening) listen(socket_, 1);
    getsockname(socket_, reinterpret_cast<sockaddr*>(&place), &size);
    address_ = "127.0.0.1:" + std::to_string(ntohs(place.sin_port));
  }
  ~DeadPort() { close(socket_); }
  const std::string& address() const { return address_; }

 private:
  int socket_ = socket(AF_INET, SOCK_STREAM, 0);
  std::string address_;
};

v1::JobSpec EnumerationOf(int length) {
  v1::JobSpec spec;
  spec.mutable_model()->set_name("localisation");
  spec.set_length(length);
  spec.set_method(v1::JobSpec::METHOD_ENUMERATION);
  return spec;
}

class ClientTest : public ::testing::Test {
 protected:
  ScratchFolder folder_;
  std::unique_ptr<Server> server_ =
      Server::Start({.data_directory = folder_.path(), .tcp_address = "127.0.0.1:0", .threads = 1})
          .value();
  Client client_ = Client::Connect(server_->tcp_address()).value();
};

TEST_F(ClientTest, RunsAJobAndQueriesIt) {
  const v1::Job job = client_.CreateJob(EnumerationOf(4)).value();
  EXPECT_EQ(client_.WatchJob(job.id())->state(), v1::Job::STATE_SUCCEEDED);
  v1::QueryRequest request;
  *request.mutable_model() = job.spec().model();
  request.add_lengths(4);
  EXPECT_NEAR(client_.Query(request)->front().columns(0).values(0), std::log(100), 1e-12);  // c_4
}

TEST_F(ClientTest, OneRequestIdMakesOneJob) {
  const std::string request_id = NewRequestId();
  EXPECT_NE(request_id, NewRequestId());
  const std::string id = client_.CreateJob(EnumerationOf(3), request_id).value().id();
  EXPECT_EQ(client_.CreateJob(EnumerationOf(3), request_id).value().id(), id);
  EXPECT_EQ(client_.ListJobs()->size(), 1);
}

TEST_F(ClientTest, ListsGoPastTheFirstPage) {
  constexpr int kJobs = 103;
  v1::JobSpec spec = EnumerationOf(1);
  for (int i = 1; i <= kJobs; ++i) {
    (*spec.mutable_model()->mutable_fixed())["w"] = i;
    ASSERT_EQ(client_.CreateJob(spec).status(), absl::OkStatus());
  }
  EXPECT_EQ(client_.ListJobs()->size(), kJobs);
  EXPECT_EQ(client_.ListModels()->size(), kJobs);
}

TEST_F(ClientTest, ErrorsKeepTheirCodes) {
  EXPECT_TRUE(absl::IsNotFound(client_.GetJob("7").status()));
  EXPECT_TRUE(absl::IsNotFound(client_.WatchJob("7").status()));
  EXPECT_TRUE(absl::IsInvalidArgument(client_.CreateJob(EnumerationOf(-4)).status()));
}

TEST_F(ClientTest, LeavingAWatchLeavesTheJobRunning) {
  v1::JobSpec spec = EnumerationOf(16);
  spec.set_method(v1::JobSpec::METHOD_FLATPERM);
  spec.mutable_budget()->set_seconds(600);
  const std::string id = client_.CreateJob(spec).value().id();
  const absl::Status enough = absl::AbortedError("seen enough");
  EXPECT_EQ(client_.WatchJob(id, [&](const v1::Job&) { return absl::Status(enough); }).status(),
            enough);

  bool stop = false;
  const Client impatient =
      Client::Connect(server_->tcp_address(), {.should_stop = [&] { return stop; }}).value();
  stop = true;
  EXPECT_TRUE(absl::IsCancelled(impatient.WatchJob(id).status()));
  EXPECT_TRUE(IsActive(*client_.GetJob(id)));
  EXPECT_EQ(client_.CancelJob(id)->state(), v1::Job::STATE_CANCELLED);
}

TEST_F(ClientTest, IgnoresAnHttpProxy) {
  const DeadPort proxy(/*listening=*/false);
  setenv("grpc_proxy", ("http://" + proxy.address()).c_str(), 1);
  setenv("no_grpc_proxy", "", 1);
  EXPECT_EQ(Client::Connect(server_->tcp_address()).status(), absl::OkStatus());
  unsetenv("grpc_proxy");
}

TEST_F(ClientTest, NamesAServerThatHasGone) {
  const std::string address = server_->tcp_address();
  const Client once = Client::Connect(address, {.retries = 0}).value();
  server_->Shutdown(std::chrono::milliseconds(0));
  const absl::Status status = once.ListJobs().status();
  EXPECT_TRUE(absl::IsUnavailable(status));
  EXPECT_THAT(std::string(status.message()), ::testing::HasSubstr(address));
}

TEST(Connecting, FailsOnAPortThatRefusesOrIsSilent) {
  for (const bool listening : {false, true}) {
    const DeadPort port(listening);
    // A refusal must not wait for the timeout, which here is longer than the test may take.
    const std::chrono::milliseconds timeout(listening ? 100 : 3'600'000);
    const absl::Status status =
        Client::Connect(port.address(), {.connect_timeout = timeout}).status();
    EXPECT_TRUE(absl::IsUnavailable(status));
    EXPECT_THAT(std::string(status.message()), ::testing::HasSubstr(port.address()));
  }
}

}  // namespace
}  // namespace permea
