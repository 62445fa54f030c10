// What calls may take of a server, and that it all comes back when their clients go.
#include <filesystem>
#include <future>
#include <list>
#include <random>

#include "absl/strings/str_cat.h"
#include "client/client.h"
#include "core/histogram/pool.h"
#include "gmock/gmock.h"
#include "server/query/memory_share.h"
#include "server/query/reweighter_cache.h"
#include "server/specs/specs.h"
#include "tests/server/network.h"
#include "tests/server/served.h"

namespace permea::server {
namespace {

constexpr absl::StatusCode kPastALimit = absl::StatusCode::kResourceExhausted;
constexpr char kInFlight[] = "permea_calls_in_flight";
constexpr char kHeld[] = "permea_query_memory_bytes";

ServerOptions Watched(ServerOptions options = {}) {
  options.tcp_address = options.metrics_address = "127.0.0.1:0";
  return options;
}

// `count` values of both w and y.
v1::QueryRequest WithWeights(const Text& rest, int count) {
  auto request = rest.As<v1::QueryRequest>();
  for (const char* name : {"w", "y"}) {
    v1::WeightValues& weight = *request.add_weights();
    weight.set_name(name);
    while (weight.values_size() < count) weight.add_values(1.5);
  }
  return request;
}

// Reads one response and then no more. Hangs up when it is destroyed.
class StalledQuery {
 public:
  StalledQuery(const Caller& caller, const v1::QueryRequest& request)
      : reader_(caller.stub().Query(&context_, request)) {
    v1::QueryResponse first;
    if (reader_->Read(&first)) return;
    const grpc::Status end = reader_->Finish();
    status = {static_cast<absl::StatusCode>(end.error_code()), end.error_message()};
  }
  ~StalledQuery() { context_.TryCancel(); }

  absl::Status status;

 private:
  grpc::ClientContext context_;
  std::unique_ptr<grpc::ClientReader<v1::QueryResponse>> reader_;
};

TEST(Limits, ARequestMayHave32MiB) {
  const Served served(Watched());
  const v1::QueryRequest request =
      WithWeights("model {name: 'directed'} lengths: 2 shape: SHAPE_LIST", 2 << 20);
  EXPECT_TRUE(Refused(StalledQuery(served, request).status, kPastALimit, "33554432"));
  const Client client = Client::Connect(served.server->tcp_address()).value();
  EXPECT_TRUE(Refused(client.Query(request).status(), kPastALimit, "in parts"));

  v1::QueryRequest lengths = WithWeights("model {name: 'directed'}", 1);
  while (lengths.lengths_size() < 65537) lengths.add_lengths(2);
  EXPECT_TRUE(Refused(StalledQuery(served, lengths).status, absl::StatusCode::kInvalidArgument,
                      "at most 65536"));
}

TEST(Limits, AQueryMayHaveABillionPointsOverAllItsLengths) {
  const Served served;
  const auto outcome = [&](const std::string& lengths, int side) {
    return StalledQuery(served, WithWeights("model {name: 'directed'} lengths: " + lengths, side))
        .status;
  };
  EXPECT_EQ(outcome("2", 31622), absl::OkStatus());
  EXPECT_TRUE(Refused(outcome("2", 31623), absl::StatusCode::kInvalidArgument, "coarser grid"));
  EXPECT_TRUE(Refused(outcome("[2, 3]", 22361), absl::StatusCode::kInvalidArgument, "1e9"));
}

TEST(Limits, CallsAreRefusedWhileOthersHoldTheMemoryForMessages) {
  const Served served(Watched({.memory_limit_bytes = 1e9}));
  // Each counts for 63 of the 256 MiB, of which 16 are kept for small calls.
  const v1::QueryRequest request =
      WithWeights("model {name: 'directed'} lengths: 2 shape: SHAPE_LIST", 2'000'000);
  std::list<StalledQuery> queries;
  for (int i = 0; i < 3; ++i) {
    ASSERT_EQ(queries.emplace_back(served, request).status, absl::OkStatus());
  }
  EXPECT_TRUE(Refused(StalledQuery(served, request).status, kPastALimit, "3 calls in flight"));
  EXPECT_TRUE(served.Call(&Caller::Stub::ListJobs, "").ok());
  queries.pop_back();
  ASSERT_TRUE(MetricComesTo(*served.server, kInFlight, 2));
  EXPECT_EQ(StalledQuery(served, request).status, absl::OkStatus());
}

TEST(Limits, ACallPastThe1024thOnAConnectionWaitsItsTurn) {
  const Served served(Watched());
  v1::WatchJobRequest request;
  request.set_id(served.Create(EndlessJob(1, "threads: 1")));
  std::list<grpc::ClientContext> contexts(1024);
  std::vector<std::unique_ptr<grpc::ClientReader<v1::Job>>> watches;
  watches.reserve(contexts.size());
  for (auto& context : contexts) watches.push_back(served.stub().WatchJob(&context, request));
  ASSERT_TRUE(MetricComesTo(*served.server, kInFlight, contexts.size()));

  grpc::ClientContext impatient;
  impatient.set_deadline(std::chrono::system_clock::now() + std::chrono::milliseconds(500));
  v1::ListJobsResponse jobs;
  EXPECT_EQ(served.stub().ListJobs(&impatient, {}, &jobs).error_code(), grpc::DEADLINE_EXCEEDED);
  // Newer versions of gRPC give a call's place to another only once it has been destroyed.
  watches.pop_back();
  contexts.pop_back();
  EXPECT_TRUE(served.Call(&Caller::Stub::ListJobs, "").ok());
}

TEST(Limits, HistogramsAreSharedAndCountedForAsLongAsTheyAreHeld) {
  Served served(Watched());
  served.RunToSuccess("model {name: 'pulled-localised'} length: 12 budget {tours: 2000}");
  const auto grid_at = [](int length) {
    return WithWeights(absl::StrCat("model {name: 'pulled-localised'} lengths: ", length), 30000);
  };
  const auto restart_with = [&](double bytes) {
    served.Stop();
    served.options.memory_limit_bytes = bytes;
    served.Start();
  };
  // 91 bins with 34 sums each take 25 kB, and several times that to load.
  restart_with(50e3);
  EXPECT_TRUE(Refused(StalledQuery(served, grid_at(12)).status, kPastALimit, "shorter length"));
  EXPECT_EQ(Scrape(*served.server).at(kHeld), 0);

  // A quarter of this holds one histogram at a time, and the cache none.
  restart_with(260e3);
  std::list<StalledQuery> queries;
  ASSERT_EQ(queries.emplace_back(served, grid_at(12)).status, absl::OkStatus());
  const double one = Scrape(*served.server).at(kHeld);
  EXPECT_GT(one, 15e3);
  EXPECT_EQ(queries.emplace_back(served, grid_at(12)).status, absl::OkStatus());
  EXPECT_THAT(Scrape(*served.server).at(kHeld),
              testing::AllOf(testing::Gt(one), testing::Lt(1.1 * one)));
  EXPECT_TRUE(Refused(StalledQuery(served, grid_at(11)).status, kPastALimit, "more memory"));
  queries.clear();
  EXPECT_TRUE(MetricComesTo(*served.server, kHeld, 0));

  // What is only cached gives way.
  served.Ask("model {name: 'pulled-localised'} lengths: 3");
  EXPECT_GT(Scrape(*served.server).at(kHeld), 0);
  EXPECT_EQ(StalledQuery(served, grid_at(11)).status, absl::OkStatus());
}

TEST(Limits, LoadsThatComeAtOnceTakeTurns) {
  MemoryShare share(100, [] { return false; });
  const StopFlag never = false;
  std::atomic<int> in_use = 0;
  const auto load = [&](int seed) {
    std::minstd_rand random(seed);
    for (int i = 0; i < 20; ++i) {
      const int bytes = 1 + static_cast<int>(random() % 120);
      const auto lease = share.Reserve(bytes, never);
      ASSERT_EQ(lease.status(), absl::OkStatus());
      EXPECT_LE(in_use += bytes, std::max(100, bytes));
      std::this_thread::sleep_for(std::chrono::microseconds(200));
      in_use -= bytes;
    }
  };
  std::vector<std::future<void>> loads;
  for (int seed = 1; seed <= 6; ++seed) loads.push_back(std::async(std::launch::async, load, seed));
  loads.clear();
  EXPECT_EQ(share.held_bytes(), 0);
}

TEST(Limits, ACachedHistogramMayLagOnlyBehindJobsThatStillRun) {
  const Model model = ParseModel(Text("name: 'localisation'").As<v1::ModelSpec>()).value();
  const size_t bins = BinLayout(model, 2).size();
  Pool pool(model, 2);
  ASSERT_EQ(pool.Add({2, true, std::vector<int32_t>(bins), {{1, std::vector<double>(bins, 1)}}}),
            absl::OkStatus());
  const auto loads_for = [&](double staleness, const std::vector<std::vector<Source>>& calls) {
    ReweighterCache cache(1e9, staleness);
    const StopFlag never = false;
    int loads = 0;
    const auto prepare = [&] {
      ++loads;
      return std::make_shared<const Reweighter>(pool.Unfold(HeightRule::kClamped));
    };
    for (const auto& sources : calls) EXPECT_TRUE(cache.Find({}, sources, never, prepare).ok());
    return loads;
  };
  constexpr double kForEver = 1e12;
  const Source early = {.job = 1, .units = 1, .active = true};
  const Source late = {.job = 1, .units = 2, .active = true};
  const Source ended = {.job = 1, .units = 2};
  const Source other = {.job = 2, .units = 1, .active = true};
  EXPECT_EQ(loads_for(0, {{early}, {early}, {late}}), 2);
  EXPECT_EQ(loads_for(kForEver, {{early}, {late}}), 1);
  EXPECT_EQ(loads_for(kForEver, {{early}, {ended}, {late}}), 3);
  EXPECT_EQ(loads_for(kForEver, {{early}, {early, other}, {other}, {early}}), 4);
}

// None of these calls could end by itself while the test is patient. The last has one response.
TEST(Limits, AQueryThatIsCancelledOrLateStopsComputing) {
  const Served served(Watched());
  served.RunToSuccess("model {name: 'pulled-localised'} length: 4 method: METHOD_ENUMERATION");
  const auto grid = WithWeights("model {name: 'pulled-localised'} lengths: 4", 30000);
  const auto directed = WithWeights("model {name: 'directed'} lengths: 32768", 100);
  const auto critical =
      Text("model {name: 'directed'} weight: 'w' range {low: 0.5 high: 8} longest_length: 32768")
          .As<v1::FindCriticalPointsRequest>();
  const auto abandon = [&](auto method, const auto& request) {
    for (const bool late : {false, true}) {
      grpc::ClientContext context;
      if (late)
        context.set_deadline(std::chrono::system_clock::now() + std::chrono::milliseconds(200));
      const auto reader = (served.stub().*method)(&context, request);
      if (late) {
        std::this_thread::sleep_until(context.deadline());
      } else {
        EXPECT_TRUE(MetricComesTo(*served.server, kInFlight, 1));
        std::this_thread::sleep_for(std::chrono::milliseconds(50));
        context.TryCancel();
      }
      EXPECT_TRUE(MetricComesTo(*served.server, kInFlight, 0)) << request.model().name() << late;
    }
  };
  abandon(&Caller::Stub::Query, grid);
  abandon(&Caller::Stub::Query, directed);
  abandon(&Caller::Stub::FindCriticalPoints, critical);
}

TEST(Clients, ThatStallHoldNoThreadAndLeaveNothingBehind) {
  const Served served(Watched());
  const auto threads = [] {
    return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {});
  };
  v1::WatchJobRequest request;
  request.set_id(served.Create(EndlessJob(1, "threads: 1")));
  const auto before = threads();
  {
    std::array<grpc::ClientContext, 200> contexts;
    std::vector<std::unique_ptr<grpc::ClientReader<v1::Job>>> watches;
    watches.reserve(contexts.size());
    for (auto& context : contexts) watches.push_back(served.stub().WatchJob(&context, request));
    EXPECT_TRUE(MetricComesTo(*served.server, kInFlight, contexts.size()));
    EXPECT_LT(threads(), before + 50);
  }
  EXPECT_TRUE(MetricComesTo(*served.server, kInFlight, 0));
}

TEST(Clients, AndServersNoticeWhenTheNetworkDiesWithoutAWord) {
  const std::chrono::seconds keepalive(1);
  const Served served(Watched({.keepalive = keepalive}));
  Relay network(served.server->tcp_address());
  const std::string id = served.Create(EndlessJob(1, "threads: 1"));
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  const Client client =
      Client::Connect(network.address(),
                      {.should_stop = [&] { return std::chrono::steady_clock::now() > deadline; },
                       .keepalive = keepalive})
          .value();
  const absl::StatusOr<v1::Job> watched = client.WatchJob(id, [&](const v1::Job&) {
    network.Set(Relay::State::kDead);
    return absl::OkStatus();
  });
  EXPECT_TRUE(Refused(watched.status(), absl::StatusCode::kUnavailable, "lost the server"));
  EXPECT_TRUE(MetricComesTo(*served.server, kInFlight, 0));
}

TEST(Clients, ThatLoseAReplyAndRetryCreateOneJob) {
  const Served served(Watched());
  Relay network(served.server->tcp_address());
  const Client client = Client::Connect(network.address(), {.retries = 50}).value();
  network.Set(Relay::State::kLosingReplies);
  // With no seed, so that a second job would be accepted.
  const auto spec =
      Text("model {name: 'localisation'} length: 4 budget {tours: 10}").As<v1::JobSpec>();
  auto created = std::async(std::launch::async, [&] { return client.CreateJob(spec); });
  EXPECT_TRUE(MetricComesTo(*served.server, "permea_jobs{state=\"succeeded\"}", 1));
  network.Set(Relay::State::kCutting);
  EXPECT_EQ(created.get().value().id(), "1");
  EXPECT_EQ(client.ListJobs().value().size(), 1);
}

}  // namespace
}  // namespace permea::server
