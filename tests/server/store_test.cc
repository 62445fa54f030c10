// The store on the real database: what it returns, what it leaves on the disk, and damage.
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

  static void FlipByte(const std::filesystem::path& path, size_t place) {
    std::fstream file(path, std::ios::in | std::ios::out | std::ios::binary);
    const int byte = file.seekg(place).get();
    file.seekp(place).put(static_cast<char>(~byte));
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

TEST_F(StoreTest, DoesNotGrowByBeingOpened) {
  AddJob();
  for (int i = 0; i < 50; ++i) Reopen();
  store_.reset();
  EXPECT_LT(Files().size() - Files(".sst").size(), 12);
  // There are usually a few. However starved its compactions are, RocksDB waits for them at 36.
  EXPECT_LT(Files(".sst").size(), 40);
}

TEST_F(StoreTest, KeepsTheLastCheckpointWhenTheNextCannotBeWritten) {
  JobRecord record = AddJob();
  const std::vector<Tally> first = {RandomTally(8, 10, random_)};
  ASSERT_TRUE(store_->Save(record, {.tallies = &first}).ok());
  std::filesystem::create_directory(folder_.path() + "/staging/1-record.sst");
  record.set_units(9);
  const std::vector<Tally> second = {RandomTally(8, 10, random_)};
  EXPECT_FALSE(store_->Save(record, {.tallies = &second}).ok());
  Reopen();
  EXPECT_EQ(store_->ReadJobs()->at(0).units(), 0);
  EXPECT_TRUE(store_->ReadTally(1, 8).value() == first[0]);
}

TEST_F(StoreTest, RefusesANewerFormatUntouched) {
  AddJob();
  store_.reset();
  std::ofstream(folder_.path() + "/permea-store") << "Permea store, format 2\n";
  const auto before = FilesIn(folder_.path());
  EXPECT_TRUE(Refused(Store::Open(folder_.path()).status(), absl::StatusCode::kFailedPrecondition,
                      "use a newer Permea"));
  EXPECT_TRUE(FilesIn(folder_.path()) == before);
}

TEST_F(StoreTest, ToleratesATornEndOfItsLog) {
  AddJob();
  AddJob();
  store_.reset();
  const std::filesystem::path log = Files(".log").at(0);
  resize_file(log, file_size(log) - 3);
  Reopen();
  EXPECT_EQ(store_->ReadJobs()->size(), 1);
}

TEST_F(StoreTest, RefusesDamageWithinItsLog) {
  for (int i = 0; i < 4; ++i) AddJob();
  store_.reset();
  const std::filesystem::path log = Files(".log").at(0);
  FlipByte(log, FilesIn(folder_.path())[log].find("model"));
  EXPECT_TRUE(
      Refused(Store::Open(folder_.path()).status(), absl::StatusCode::kDataLoss, "damaged"));
}

TEST_F(StoreTest, ReportsADamagedTally) {
  const std::vector<Tally> tallies = {RandomTally(8, 10000, random_)};
  ASSERT_TRUE(store_->Save(AddJob(), {.tallies = &tallies}).ok());
  store_.reset();
  for (const std::filesystem::path& table : Files(".sst")) {
    if (file_size(table) > 100000) FlipByte(table, 100000);
  }
  Reopen();
  EXPECT_TRUE(Refused(store_->ReadTally(1, 8).status(), absl::StatusCode::kDataLoss, "damaged"));
}

TEST_F(StoreTest, DoesNotStartAfreshOverALostDatabase) {
  store_.reset();
  std::filesystem::remove(folder_.path() + "/rocksdb/CURRENT");
  EXPECT_TRUE(
      Refused(Store::Open(folder_.path()).status(), absl::StatusCode::kDataLoss, "damaged"));
}

}  // namespace
}  // namespace permea::server
