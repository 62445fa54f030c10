// What an import adds, replaces and refuses.

#include <algorithm>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <random>
#include <thread>

#include "gmock/gmock.h"
#include "server/archive/archive.h"
#include "tests/transfer/depot.h"

namespace permea::server {
namespace {

using testing::HasSubstr;

std::string ShardFile(int stream, int tours, const std::string& more = "") {
  Depot depot;
  return depot.Export(depot.RunStream(stream, tours, more));
}

TEST(Import, GivesTheSameBitsInAnyOrderAndWithAnyRepeats) {
  Depot direct;
  std::vector<std::string> files(4);
  for (int stream = 0; stream < 4; ++stream) {
    files[stream] = direct.Export(direct.RunStream(stream, 200 + stream));
  }
  files.insert(files.end(), {direct.Export(), files[1], ShardFile(2, 50), ShardFile(3, 1)});
  for (int seed = 0; seed < 5; ++seed) {
    std::shuffle(files.begin(), files.end(), std::mt19937(seed));
    Depot merged;
    uint64_t added_tours = 0;
    for (const std::string& file : files) added_tours += merged.Import(file).value().added_tours();
    merged.Reopen();
    EXPECT_EQ(added_tours, 806);
    EXPECT_EQ(merged.Tours(), 806);
    for (int length : {1, 7, 10}) EXPECT_EQ(merged.Pooled(length).sums, direct.Pooled(length).sums);
  }
}

TEST(Import, CountsAFileOnceWhenItArrivesSeveralTimesAtOnce) {
  const std::vector<std::string> files = {ShardFile(0, 100), ShardFile(0, 300)};
  Depot depot;
  std::vector<std::jthread> senders(6);
  for (size_t i = 0; i < senders.size(); ++i) {
    senders[i] = std::jthread([&, i] { EXPECT_TRUE(depot.Import(files[i % 2]).ok()); });
  }
  senders.clear();
  depot.Reopen();
  EXPECT_EQ(depot.Tours(), 300);
}

TEST(Import, SaysWhatItAddedReplacedAndSkipped) {
  Depot source;
  for (int stream = 0; stream < 3; ++stream) source.RunStream(stream, 100);
  Depot depot;
  depot.RunStream(0, 40);
  depot.RunStream(1, 500);
  const v1::ImportJobsResponse outcome = depot.Import(source.Export()).value();
  EXPECT_EQ(outcome.added_jobs(), 1);
  EXPECT_EQ(outcome.replaced_jobs(), 1);
  EXPECT_EQ(outcome.skipped_jobs(), 1);
  EXPECT_EQ(outcome.added_tours(), 160);
  EXPECT_EQ(depot.Tours(), 700);
}

TEST(Import, RefusesAChoiceThatWouldLoseLengthsOrTours) {
  const std::vector<std::string> files = {ShardFile(0, 100), ShardFile(0, 300, "kept_lengths: 5")};
  for (int first = 0; first < 2; ++first) {
    Depot depot;
    ASSERT_TRUE(depot.Import(files[first]).ok());
    EXPECT_THAT(depot.Import(files[1 - first]).status().ToString(),
                HasSubstr("other kept lengths"));
    EXPECT_EQ(depot.Tours(), first == 0 ? 100 : 300);
  }
}

TEST(Import, LeavesAnActiveJobAlone) {
  std::vector<std::string> blocks = BlocksOf(ShardFile(0, 100));
  Depot depot;
  ASSERT_TRUE(depot.manager->Create(Depot::Request("seed: 1 budget {precision: 1e-12}")).ok());
  JobRecord record;
  ASSERT_TRUE(record.ParseFromString(blocks[1]));
  record.mutable_job()->set_tours(uint64_t{1} << 50);
  blocks[1] = record.SerializeAsString();
  EXPECT_THAT(depot.Import(FileOf(blocks)).status().ToString(), HasSubstr("cancel it first"));
}

TEST(Import, ResumesAsIfTheJobHadNeverMoved) {
  Depot home;
  Depot abroad;
  ASSERT_TRUE(abroad.Import(home.Export(home.RunStream(0, 100))).ok());
  v1::CreateJobRequest longer = Depot::Request("seed: 1 budget {tours: 400}");
  longer.set_resume_existing(true);
  for (Depot* depot : {&home, &abroad}) depot->Run(longer);
  EXPECT_EQ(abroad.Tours(), 400);
  EXPECT_EQ(abroad.Pooled().sums, home.Pooled().sums);
}

template <typename Number, typename Change>
void ChangeEach(std::string& block, Change change) {
  std::vector<Number> numbers(block.size() / sizeof(Number));
  std::memcpy(numbers.data(), block.data(), block.size());
  std::ranges::transform(numbers, numbers.begin(), change);
  std::memcpy(block.data(), numbers.data(), block.size());
}

// The same counts of a job with one kept length, as a guide with higher targets would hold them.
std::string WithRaisedExponents(const std::string& file, int octaves) {
  constexpr size_t kExponentBlock = 4;
  std::vector<std::string> blocks = BlocksOf(file);
  ChangeEach<int32_t>(blocks[kExponentBlock], [=](int32_t exponent) { return exponent + octaves; });
  for (size_t i = kExponentBlock + 1; i < blocks.size(); ++i) {
    ChangeEach<double>(blocks[i], [=](double sum) { return std::ldexp(sum, -octaves); });
  }
  return FileOf(blocks);
}

TEST(Import, ResumesAJobFromAMachineThatRoundsItsGuideOtherwise) {
  Depot home;
  const std::string file = home.Export(home.RunStream(0, 100, "kept_lengths: 10"));
  v1::CreateJobRequest longer = Depot::Request("seed: 1 kept_lengths: 10 budget {tours: 400}");
  longer.set_resume_existing(true);
  home.Run(longer);
  for (int octaves : {-1, 1}) {
    Depot abroad;
    ASSERT_TRUE(abroad.Import(WithRaisedExponents(file, octaves)).ok());
    Depot restored;
    ASSERT_TRUE(
        restored.Import(WithRaisedExponents(abroad.Export(abroad.Run(longer)), -octaves)).ok());
    EXPECT_EQ(restored.Pooled().sums, home.Pooled().sums);
  }
}

TEST(Import, DoesNotResumeAJobOfAnotherGuide) {
  Depot depot;
  ASSERT_TRUE(depot.Import(WithRaisedExponents(ShardFile(0, 100, "kept_lengths: 10"), 2)).ok());
  v1::CreateJobRequest longer = Depot::Request("seed: 1 kept_lengths: 10 budget {tours: 400}");
  longer.set_resume_existing(true);
  EXPECT_THAT(depot.RunToEnd(longer).failure(), HasSubstr("does not arrive at the guide"));
  EXPECT_EQ(depot.Tours(), 100);
}

TEST(Import, CarriesExactCounts) {
  Depot source;
  source.Run(Depot::Request("method: METHOD_ENUMERATION"));
  Depot depot;
  ASSERT_TRUE(depot.Import(source.Export()).ok());
  EXPECT_TRUE(depot.Pooled().exact);
  EXPECT_EQ(depot.Pooled().sums, source.Pooled().sums);
}

class BadFile : public testing::Test {
 protected:
  void SetUp() override {
    Depot source;
    for (int stream : {0, 1}) source.RunStream(stream, 64, "kept_lengths: 10");
    file_ = source.Export();
    depot_.RunStream(0, 10, "kept_lengths: 10");
  }

  // The first job would have replaced the one in the store.
  void TearDown() override {
    EXPECT_TRUE(std::filesystem::is_empty(depot_.store->directory().staging_folder()));
    EXPECT_EQ(depot_.RunStream(5, 1), "2");
    depot_.Reopen();
    EXPECT_EQ(depot_.Tours(), 11);
    EXPECT_TRUE(depot_.Import(file_).ok());
  }

  std::string Refusal(const std::string& file) { return depot_.Import(file).status().ToString(); }

  std::string file_;
  Depot depot_;
};

TEST_F(BadFile, IsRefusedWhereverItIsCutOrChanged) {
  std::mt19937 random(1);
  for (size_t trial = 0; trial < 120; ++trial) {
    const size_t at = trial < 30   ? trial
                      : trial < 40 ? file_.size() + 29 - trial
                                   : random() % file_.size();
    EXPECT_THAT(Refusal(file_.substr(0, at)), HasSubstr("DATA_LOSS")) << at;
    std::string changed = file_;
    changed[at] = static_cast<char>(changed[at] ^ 1 << random() % 8);
    EXPECT_FALSE(depot_.Import(changed).ok()) << at;
  }
}

TEST_F(BadFile, IsToldFromOneOfAnotherKind) {
  EXPECT_THAT(Refusal("b,w\n1,2\n"), HasSubstr("no .permea file"));
  EXPECT_THAT(Refusal(""), HasSubstr("empty"));
  EXPECT_THAT(Refusal(file_ + file_), HasSubstr("after its end"));
  std::string newer = file_;
  newer[ArchiveSignature().size() - 4] = kNewestFormat + 1;
  EXPECT_THAT(Refusal(newer), HasSubstr("use a newer Permea"));
}

TEST_F(BadFile, IsRefusedIfItsJobDoesNotMatchItsSamples) {
  const std::vector<void (*)(JobRecord&)> forgeries = {
      [](JobRecord& r) { r.mutable_job()->mutable_spec()->mutable_model()->set_name("full"); },
      [](JobRecord& r) { r.mutable_job()->mutable_spec()->mutable_model()->set_name("stiff"); },
      [](JobRecord& r) { r.mutable_job()->mutable_spec()->set_stream(9); },
      [](JobRecord& r) { r.mutable_job()->mutable_spec()->set_length(1 << 30); },
      [](JobRecord& r) { r.mutable_job()->set_tours(65); },
      [](JobRecord& r) { r.mutable_job()->set_cpu_seconds(NAN); },
      [](JobRecord& r) { r.set_model_key("../other"); },
      [](JobRecord& r) { r.set_batches(16); },
      [](JobRecord& r) { r.set_units(0); }};
  for (size_t i = 0; i < forgeries.size(); ++i) {
    std::vector<std::string> blocks = BlocksOf(file_);
    JobRecord record;
    ASSERT_TRUE(record.ParseFromString(blocks[1]));
    forgeries[i](record);
    blocks[1] = record.SerializeAsString();
    EXPECT_FALSE(depot_.Import(FileOf(blocks)).ok()) << i;
  }
  std::vector<std::string> blocks = BlocksOf(file_);
  blocks.back().replace(0, 8, 8, '\xff');
  EXPECT_THAT(Refusal(FileOf(blocks)), HasSubstr("do not match their job"));
}

}  // namespace
}  // namespace permea::server
