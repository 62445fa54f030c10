// The log and the metrics.
#include <fcntl.h>
#include <unistd.h>

#include <random>

#include "absl/strings/str_split.h"
#include "gmock/gmock.h"
#include "google/protobuf/struct.pb.h"
#include "google/protobuf/util/json_util.h"
#include "server/monitor/job_journal.h"
#include "tests/server/network.h"
#include "tests/server/served.h"

namespace permea::server {
namespace {

using google::protobuf::Struct;

// A log into a pipe, which is read only on demand.
class PipedLog {
 public:
  explicit PipedLog(LogFormat format = LogFormat::kJson) {
    EXPECT_EQ(pipe2(ends_.data(), O_CLOEXEC), 0);
    fcntl(ends_[0], F_SETFL, O_NONBLOCK);
    log = LogTo(ends_[1], format, LogLevel::kInfo);
  }
  ~PipedLog() {
    for (int end : ends_) close(end);
  }

  std::string TakeText() const {
    std::string text(1 << 21, '\0');
    text.resize(std::max<ssize_t>(0, read(ends_[0], text.data(), text.size())));
    return text;
  }

  // Through another JSON parser than ours.
  std::vector<Struct> TakeEntries() const {
    std::vector<Struct> entries;
    for (absl::string_view line : absl::StrSplit(TakeText(), '\n', absl::SkipEmpty())) {
      const std::string json(line);
      EXPECT_TRUE(google::protobuf::util::JsonStringToMessage(json, &entries.emplace_back()).ok())
          << json;
    }
    return entries;
  }

  // Each as its level, event and state.
  std::vector<std::string> TakeEvents() const {
    std::vector<std::string> events;
    for (Struct& entry : TakeEntries()) {
      auto& fields = *entry.mutable_fields();
      events.push_back(fields["level"].string_value() + " " + fields["event"].string_value() + " " +
                       fields["state"].string_value());
    }
    return events;
  }

  Log log;

 private:
  std::array<int, 2> ends_{};
};

TEST(Log, KeepsAnyTextInsideItsField) {
  const std::vector<std::string> parts = {"\n",     "\r",         "\"",     "\\",      "\x1b[2J",
                                          "\x7f",   {'\0'},       " a=b",   "%s",      "\u00e9",
                                          "\u009b", "\U0001F600", "\u2028", "\\u0041", "}"};
  std::mt19937 random(1);
  const PipedLog json;
  const PipedLog text(LogFormat::kText);
  for (int trial = 0; trial < 100; ++trial) {
    std::string value;
    for (int count = trial % 7; count > 0; --count) value += parts[random() % parts.size()];
    json.log({LogLevel::kInfo, "test", {{"value", value}}});
    const std::vector<Struct> entries = json.TakeEntries();
    ASSERT_EQ(entries.size(), 1);
    EXPECT_EQ(entries[0].fields().at("value").string_value(), value);
    value += static_cast<char>(128 + random() % 128);
    text.log({LogLevel::kInfo, "test", {{"value", value}}});
    EXPECT_THAT(
        text.TakeText(),
        testing::MatchesRegex(R"(time=[-0-9T:.]+Z level=info event=test value="([] !#-[^-~]|\\.)*")"
                              "\n"));
  }
  EXPECT_EQ(JsonString("\xff\xed\xa0\x80z\xe2\x82"), R"("\ufffd\ufffd\ufffd\ufffdz\ufffd")");
}

TEST(Log, CountsWhatItDropsForAStalledReaderOrANoisyStranger) {
  for (const bool rationed : {false, true}) {
    const PipedLog piped;
    constexpr int kLines = 4000;
    for (int i = 0; i < kLines; ++i) {
      piped.log({LogLevel::kWarning, "test", {{"text", std::string(500, 'x')}}, rationed});
      piped.log({LogLevel::kDebug, "unwanted"});
    }
    const size_t written = piped.TakeEntries().size();
    EXPECT_EQ(written == 10, rationed) << written;
    piped.log({LogLevel::kInfo, "next"});
    const std::vector<Struct> after = piped.TakeEntries();
    ASSERT_EQ(after.size(), 2);
    EXPECT_EQ(after[0].fields().at("count").number_value(), kLines - written);
  }
}

TEST(Log, TellsTheLifeOfJobs) {
  const PipedLog piped;
  Served served({.log = piped.log});
  served.RunToSuccess("model {name: 'localisation'} length: 4 budget {tours: 10}");
  served.Await("1");
  served.Await(served.Create("model {name: 'full'} length: 20 budget {seconds: 1e-6}"));
  served.Create(EndlessJob(1));
  served.Stop();
  const char* queued = "info job_queued queued";
  const char* started = "info job_started running";
  EXPECT_THAT(piped.TakeEvents(),
              testing::ElementsAreArray({"info server_started ", queued, started,
                                         "info job_ended succeeded", queued, started,
                                         "error job_ended failed", queued, started,
                                         "info job_ended interrupted", "info server_stopped "}));
}

TEST(Log, TellsOfAPauseOnce) {
  const PipedLog piped;
  JobJournal journal(piped.log);
  for (const char* phase : {"SAMPLING", "PAUSED", "PAUSED", "SAMPLING", "SAMPLING"}) {
    journal.Note(Text(std::string("state: STATE_RUNNING phase: PHASE_") + phase).As<v1::Job>());
  }
  EXPECT_THAT(piped.TakeEvents(),
              testing::ElementsAre("info job_started running", "warning job_paused running",
                                   "info job_continued running"));
}

TEST(Metrics, AgreeWithTheJobsTheCallsAndTheDisk) {
  const ScratchFolder files;
  std::ofstream(files / "tokens") << "token";
  Served served({.tcp_address = "127.0.0.1:0",
                 .access = {files / "tokens"},
                 .metrics_address = "127.0.0.1:0"});
  const v1::Job first =
      served.RunToSuccess("model {name: 'localisation'} length: 8 budget {tours: 1000} seed: 1");
  EXPECT_EQ(Scrape(*served.server).at("permea_tours_total"), 1000);
  served.Stop();
  served.Start();
  served.Resume(first.id(), "budget {tours: 3000}");
  const v1::Job job = served.Await(first.id());
  for (int i = 0; i < 3; ++i) served.Ask("model {name: 'localisation'} lengths: 8");
  EXPECT_FALSE(served.Call(&Caller::Stub::Query, "model {name: 'full'} lengths: 8").ok());
  served.Connect(served.server->tcp_address());
  EXPECT_FALSE(served.Call(&Caller::Stub::Query, "").ok());
  EXPECT_FALSE(ExchangeBytes(served.channel(), "/permea.v1.Permea/Invented", "").ok());

  double stored_bytes = 0;
  for (const auto& file : FilesIn(served.options.data_directory))
    stored_bytes += file.second.size();
  const std::map<std::string, double> metrics = Scrape(*served.server);
  EXPECT_EQ(metrics.at("permea_build_info{version=\"" + ProductVersion() + "\"}"), 1);
  EXPECT_EQ(metrics.at(R"(permea_jobs{state="succeeded"})"), 1);
  EXPECT_EQ(metrics.at(R"(permea_jobs{state="failed"})"), 0);
  EXPECT_EQ(metrics.at("permea_tours_total"), 2000);
  EXPECT_EQ(metrics.at("permea_steps_total"), job.steps() - first.steps());
  EXPECT_NEAR(metrics.at("permea_store_bytes"), stored_bytes, stored_bytes / 10);
  EXPECT_EQ(metrics.at(R"(permea_calls_total{code="OK",method="Query"})"), 3);
  EXPECT_EQ(metrics.at(R"(permea_calls_total{code="NOT_FOUND",method="Query"})"), 1);
  EXPECT_EQ(metrics.at(R"(permea_calls_total{code="UNAUTHENTICATED",method="Query"})"), 1);
  EXPECT_EQ(metrics.at(R"(permea_calls_total{code="UNAUTHENTICATED",method="other"})"), 1);
  EXPECT_EQ(metrics.at(R"(permea_call_duration_seconds_count{method="Query"})"), 4);
  EXPECT_GT(metrics.at(R"(permea_call_duration_seconds_sum{method="Query"})"), 0);
}

}  // namespace
}  // namespace permea::server
