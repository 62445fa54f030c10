// The store on the real database: what it returns, and what it leaves on the disk.
#include "server/store/store.h"

#include <filesystem>
#include <fstream>
#include <random>

#include "absl/strings/match.h"
#include "server/store/arrays.h"
#include "tests/scratch_folder.h"
#include "tests/server/checks.h"

namespace permea::server {
namespace {

Tally RandomTally(int length, size_t bins, std::mt19937_64& random) {
  Tally tally{.length = length, .exact = length == 1};
  for (size_t i = 0; i < bins; ++i) tally.exponents.push_back(static_cast<int32_t>(random()));
  tally.batches.resize(2);
  for (Tally::Batch& batch : tally.batches) {
    batch.tours = random();
    for (size_t i = 0; i < bins; ++i) batch.sums.push_back(1.0 / random());
  }
  return tally;
}

class StoreTest : public testing::Test {
 protected:
  StoreTest() { Reopen(); }

  void Reopen() {
    store_.reset();
    store_ = Store::Open(folder_.path()).value();
  }

  JobRecord AddJob() {
    JobRecord record;
    record.set_model_key("model");
    EXPECT_TRUE(store_->AddJob(record).ok());
    return record;
  }

  std::vector<std::filesystem::path> Files(const std::string& extension = "") const {
    std::vector<std::filesystem::path> files;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(folder_.path())) {
      if (entry.is_regular_file() && absl::EndsWith(entry.path().string(), extension)) {
        files.push_back(entry.path());
      }
    }
    return files;
  }

  size_t Bytes() const {
    size_t bytes = 0;
    for (const std::filesystem::path& file : Files()) bytes += file_size(file);
    return bytes;
  }

  ScratchFolder folder_;
  std::unique_ptr<Store> store_;
  std::mt19937_64 random_{1};
};

TEST_F(StoreTest, ReturnsArraysOfAnySizeAroundAChunk) {
  constexpr size_t kFull = kChunkBytes / sizeof(double);
  std::vector<Tally> tallies;
  for (size_t bins : {size_t{1}, kFull - 1, kFull, kFull + 1, 2 * kFull}) {
    tallies.push_back(RandomTally(1 + 255 * tallies.size(), bins, random_));
  }
  const std::string state(kChunkBytes + 1, '\0');
  JobRecord record = AddJob();
  EXPECT_EQ(store_->ReadState(1).value(), "");
  EXPECT_TRUE(absl::IsNotFound(store_->ReadTally(1, 1).status()));
  ASSERT_TRUE(store_->Save(record, {.state = &state}).ok());
  record.set_units(5);
  ASSERT_TRUE(store_->Save(record, {.tallies = &tallies}).ok());

  Reopen();
  EXPECT_EQ(store_->ReadJobs()->at(0).units(), 5);
  EXPECT_TRUE(store_->ReadState(1).value() == state);
  for (const Tally& tally : tallies)
    EXPECT_TRUE(store_->ReadTally(1, tally.length).value() == tally);
}

TEST_F(StoreTest, FreesSupersededAndDeletedCheckpointsAtOnce) {
  const std::vector<JobRecord> records = {AddJob(), AddJob()};
  constexpr size_t kTallyBytes = 2'000'000;
  std::vector<Tally> tallies = {RandomTally(8, kTallyBytes / 20, random_)};
  for (int round = 0; round < 6; ++round) {
    tallies[0].batches[0].tours = round;
    ASSERT_TRUE(store_->Save(records[round % 2], {.tallies = &tallies}).ok());
    store_.reset();
    EXPECT_LT(Bytes(), 2.2 * kTallyBytes);
    Reopen();
  }
  ASSERT_TRUE(store_->DeleteJobs({1}).ok());
  EXPECT_EQ(store_->ReadTally(2, 8)->batches[0].tours, 5);
  store_.reset();
  EXPECT_LT(Bytes(), 1.2 * kTallyBytes);
}

TEST_F(StoreTest, SpendsLittleDiskOnEmptyBins) {
  constexpr size_t kBins = 200'000;
  std::vector<Tally> tallies = {RandomTally(8, kBins, random_)};
  for (size_t bin = 0; bin < kBins; ++bin) {
    tallies[0].exponents[bin] = 0;
    for (Tally::Batch& batch : tallies[0].batches) batch.sums[bin] *= bin % 100 < 10;
  }
  ASSERT_TRUE(store_->Save(AddJob(), {.tallies = &tallies}).ok());
  EXPECT_TRUE(store_->ReadTally(1, 8).value() == tallies[0]);
  store_.reset();
  EXPECT_LT(Bytes(), 0.25 * kBins * 2 * sizeof(double));
}

TEST_F(StoreTest, IsNotChangedByBeingRead) {
  AddJob();
  store_.reset();
  const auto before = FilesIn(folder_.path());
  Reopen();
  EXPECT_EQ(store_->ReadJobs()->size(), 1);
  store_.reset();  // which gives its lease back
  EXPECT_TRUE(FilesIn(folder_.path()) == before);
}

TEST_F(StoreTest, DoesNotGatherFilesAsItIsOpenedAndWritten) {
  for (int i = 0; i < 40; ++i) {
    Reopen();
    AddJob();
  }
  EXPECT_EQ(store_->ReadJobs()->size(), 40);
  EXPECT_LT(Files().size() - Files(".sst").size(), 12);
  EXPECT_LE(Files(".sst").size(), 16);
}

TEST_F(StoreTest, KeepsTheTablesOfASnapshotUntilItHasGone) {
  const JobRecord record = AddJob();
  const std::vector<Tally> first = {RandomTally(8, 100'000, random_)};
  ASSERT_TRUE(store_->Save(record, {.tallies = &first}).ok());
  std::unique_ptr<Snapshot> snapshot = store_->TakeSnapshot().value();
  const std::vector<Tally> second = {RandomTally(8, 10, random_)};
  ASSERT_TRUE(store_->Save(record, {.tallies = &second}).ok());
  EXPECT_TRUE(store_->ReadTally(1, 8).value() == second[0]);
  ASSERT_TRUE(store_->DeleteJobs({1}).ok());
  EXPECT_TRUE(snapshot->ReadTally(1, 8).value() == first[0]);
  snapshot.reset();
  AddJob();
  EXPECT_LT(Bytes(), 100'000);
}

TEST_F(StoreTest, RefusesANewerFormatUntouched) {
  AddJob();
  store_.reset();
  std::ofstream(folder_.path() + "/permea-store") << "Permea store, format 99\n";
  const auto before = FilesIn(folder_.path());
  EXPECT_TRUE(Refused(Store::Open(folder_.path()).status(), absl::StatusCode::kFailedPrecondition,
                      "use a newer Permea"));
  EXPECT_TRUE(FilesIn(folder_.path()) == before);
}

}  // namespace
}  // namespace permea::server
