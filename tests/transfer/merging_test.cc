// Shards under one guide, the cache of their pool, and snapshots.

#include <cmath>
#include <filesystem>
#include <fstream>

#include "absl/strings/str_cat.h"
#include "core/thermo/reweighter.h"
#include "gmock/gmock.h"
#include "tests/transfer/depot.h"

namespace permea::server {
namespace {

std::string LearnedGuide() {
  Depot depot;
  return depot.Export(depot.Run(Depot::Request("method: METHOD_LEARNING seed: 7")));
}

v1::CreateJobRequest Guided(const std::string& guide, int stream, int tours) {
  v1::CreateJobRequest request;
  request.set_guide(guide);
  request.mutable_spec()->set_stream(stream);
  request.mutable_spec()->mutable_budget()->set_tours(tours);
  return request;
}

std::filesystem::path CachedPool(const Depot& depot) {
  return std::filesystem::directory_iterator(depot.store->directory().pool_folder())->path() / "10";
}

TEST(Guide, IsTakenOverWithoutLearning) {
  Depot depot;
  const std::string guide =
      depot.Export(depot.Run(Depot::Request("method: METHOD_LEARNING seed: 7")));
  const v1::Job shard = depot.manager->catalog().Get(depot.Run(Guided(guide, 3, 50))).value();
  depot.RunStream(3, 50);
  EXPECT_EQ(shard.spec().seed(), 7);
  EXPECT_THAT(shard.guide_origin(), testing::HasSubstr("seed=7"));
  EXPECT_EQ(depot.store->ReadState(2).value(), depot.store->ReadState(1).value());
  EXPECT_NE(depot.store->ReadState(3).value(), depot.store->ReadState(1).value());
}

TEST(Guide, IsRefusedForOtherWork) {
  const std::string guide = LearnedGuide();
  Depot depot;
  for (const char* other : {"length: 11", "model {name: 'full'}", "method: METHOD_ENUMERATION",
                            "focus {key: 'w' value {low: 1 high: 2}}"}) {
    v1::CreateJobRequest request = Depot::Request(absl::StrCat("budget {tours: 9} ", other));
    request.set_guide(guide);
    EXPECT_TRUE(absl::IsInvalidArgument(depot.manager->Create(request).status())) << other;
  }
  const auto refusal = [&](const std::string& file) {
    return depot.manager->Create(Guided(file, 0, 9)).status().ToString();
  };
  EXPECT_THAT(refusal(guide.substr(0, guide.size() - 1)), testing::HasSubstr("cut short"));
  EXPECT_THAT(refusal(depot.Export(depot.RunStream(0, 9))),
              testing::HasSubstr("no finished guide"));
}

// With 31 degrees of freedom, a sound sampler misses 4.5 errors once in 10,000 seeds, and the ratio
// of errors leaves its band less often. Shards that shared their random numbers would give a ratio
// of 1, and the last check shows that a bias of 6% would not pass.
TEST(Shards, AgreeWithTheExactCountAndShrinkTheError) {
  const std::string guide = LearnedGuide();
  Depot depot;
  const auto log_z = [&] {
    const Answer answer = Reweighter(depot.Pooled()).At({1, 1, 1});
    return Estimate{answer.value[Field::kLogZ], answer.error[Field::kLogZ]};
  };
  depot.Run(Guided(guide, 0, 200));
  const Estimate one = log_z();
  for (int stream = 1; stream < 25; ++stream) depot.Run(Guided(guide, stream, 200));
  const Estimate all = log_z();
  EXPECT_GT(one.error / all.error, 5 / 2.2);
  EXPECT_LT(one.error / all.error, 5 * 2.2);

  Depot exact;
  exact.Run(Depot::Request("method: METHOD_ENUMERATION"));
  const double truth = Reweighter(exact.Pooled()).At({1, 1, 1}).value[Field::kLogZ];
  EXPECT_LT(std::abs(all.value - truth), 4.5 * all.error);
  EXPECT_GT(std::abs(all.value + 0.06 - truth), 4.5 * all.error);
}

TEST(PoolCache, GivesTheSameBitsAndNeverOldOnes) {
  Depot depot;
  for (int stream = 0; stream < 8; ++stream) depot.RunStream(stream, 40);
  const std::vector<double> fresh = depot.Pooled().sums;
  const std::filesystem::path file = CachedPool(depot);
  const auto written = std::filesystem::last_write_time(file);
  depot.Reopen();
  EXPECT_EQ(depot.Pooled().sums, fresh);
  EXPECT_EQ(std::filesystem::last_write_time(file), written);

  const auto size = static_cast<std::streamoff>(std::filesystem::file_size(file));
  std::fstream(file).seekp(size / 2) << "damage";
  EXPECT_EQ(depot.Pooled().sums, fresh);

  v1::CreateJobRequest longer = Depot::Request("seed: 1 stream: 3 budget {tours: 90}");
  longer.set_resume_existing(true);
  depot.Run(longer);
  const std::vector<double> extended = depot.Pooled().sums;
  EXPECT_NE(extended, fresh);
  std::filesystem::remove(file);
  EXPECT_EQ(depot.Pooled().sums, extended);

  ASSERT_TRUE(depot.manager->DeleteModel(Model::Create({"pulled-localised"}).value()).ok());
  EXPECT_FALSE(std::filesystem::exists(file));
}

TEST(PoolCache, OfManyJobsGivesTheSameBitsInAnyOrderOfArrival) {
  const std::string guide = LearnedGuide();
  Depot forwards;
  std::vector<std::string> files;
  files.reserve(70);
  for (int stream = 0; stream < 70; ++stream) {
    files.push_back(forwards.Export(forwards.Run(Guided(guide, stream, 40))));
  }
  Depot backwards;
  for (; !files.empty(); files.pop_back()) {
    ASSERT_TRUE(backwards.Import(files.back()).ok());
    backwards.Pooled();
  }
  const Histogram pooled = forwards.Pooled();
  EXPECT_EQ(backwards.Pooled().sums, pooled.sums);

  Pool one_by_one(pooled.model, 10);
  for (int job = 1; job <= 70; ++job) {
    ASSERT_TRUE(one_by_one.Add(forwards.store->ReadTally(job, 10).value()).ok());
  }
  const Histogram plain = one_by_one.Unfold(pooled.model.height_rule());
  ASSERT_EQ(plain.bins.size(), pooled.bins.size());
  for (size_t bin = 0; bin < plain.bins.size(); ++bin) {
    EXPECT_NEAR(pooled.LogCount(bin).value, plain.LogCount(bin).value, 1e-12);
    EXPECT_NEAR(pooled.LogCount(bin).error, plain.LogCount(bin).error, 1e-12);
  }
}

TEST(Snapshot, OutlivesLaterCheckpointsAndDeletion) {
  Depot depot;
  depot.RunStream(0, 40);
  const Tally before = depot.store->ReadTally(1, 10).value();
  const std::unique_ptr<Snapshot> snapshot = depot.store->TakeSnapshot().value();
  v1::CreateJobRequest longer = Depot::Request("seed: 1 budget {tours: 90}");
  longer.set_resume_existing(true);
  depot.Run(longer);
  ASSERT_TRUE(depot.manager->DeleteModel(Model::Create({"pulled-localised"}).value()).ok());
  EXPECT_EQ(snapshot->jobs().at(0).job().tours(), 40);
  EXPECT_EQ(snapshot->ReadTally(1, 10).value(), before);
}

}  // namespace
}  // namespace permea::server
