// A crash at every write and sync: by kill -9, and by a power cut that drops what was not synced.
#include <algorithm>
#include <iostream>
#include <random>
#include <set>

#include "gmock/gmock.h"
#include "server/store/repair.h"
#include "tests/faults/disk.h"
#include "tests/faults/host.h"

namespace permea::server {
namespace {

// Two folders down, since the names of those must survive too.
constexpr char kStore[] = "/group/store";

using Crash = std::pair<Image, int>;

// All of them in the long tests, and otherwise a seeded sample. Those that come straight after a
// promise are the sternest, and are always among them.
std::vector<Crash> SomeCrashes(Disk& disk, int usual_count) {
  std::vector<Crash> crashes, others;
  for (auto& [image, moment] : disk.Crashes()) {
    (moment.at_promise ? crashes : others).emplace_back(image, moment.promises);
  }
  std::sample(others.begin(), others.end(), std::back_inserter(crashes),
              Effort(usual_count, 100'000), std::mt19937(1));
  std::cout << "trying " << crashes.size() << " crashes\n";
  return crashes;
}

TEST(PowerCut, LeavesWhatWasAcknowledgedAndNoHalfOfAnyCall) {
  const std::string backup = BackupOf({SmallJob("localisation", 100), SmallJob("full", 100)});
  const std::string longer = BackupOf({SmallJob("localisation", 200)});
  Disk disk;
  disk.RecordCrashes();
  std::unique_ptr<Host> host = Host::Open(disk.path() + kStore).value();
  std::vector<std::string> stages = {host->Contents()};
  const auto acknowledged = [&](const absl::Status& status = absl::OkStatus()) {
    EXPECT_TRUE(status.ok()) << status;
    disk.Acknowledge();
    stages.push_back(host->Contents());
  };
  acknowledged(host->Import(backup, /*restore=*/true));
  const std::string endless = host->Create(EndlessJob(1));
  acknowledged();
  host->Await(endless, HasTours);
  host->Cancel(endless);
  acknowledged();
  host.reset();
  host = Host::Open(disk.path() + kStore).value();
  acknowledged(host->Import(longer));
  acknowledged(host->Delete("2"));
  host.reset();
  ASSERT_EQ(std::set(stages.begin(), stages.end()).size(), stages.size());

  for (const auto& [image, promises] : SomeCrashes(disk, 30)) {
    const ScratchFolder folder;
    WriteImage(image, folder.path());
    const absl::StatusOr<std::unique_ptr<Host>> restarted = Host::Open(folder.path() + kStore);
    ASSERT_TRUE(restarted.ok()) << restarted.status() << " after promise " << promises;
    ASSERT_THAT(std::vector(stages.begin() + promises, stages.end()),
                testing::Contains((*restarted)->Contents()));
    // It takes writes again, too.
    (*restarted)->RunToSuccess("model {name: 'full'} length: 2 method: METHOD_ENUMERATION");
  }
}

TEST(PowerCut, DuringLearningOrSamplingLeavesAJobThatEndsWithTheSameBits) {
  const std::string spec = SmallJob("pulled-localised", 20'000);
  const ScratchFolder calm;
  const std::unique_ptr<Host> undisturbed = Host::Open(calm.path()).value();
  undisturbed->RunToSuccess(spec);

  Disk disk;
  std::unique_ptr<Host> host =
      Host::Open(disk.path() + kStore, {.checkpoint_interval = std::chrono::milliseconds(1)})
          .value();
  disk.RecordCrashes();
  host->RunToSuccess(spec);
  host.reset();

  for (const auto& [image, promises] : SomeCrashes(disk, 12)) {
    const ScratchFolder folder;
    WriteImage(image, folder.path());
    host = Host::Open(folder.path() + kStore, {.resume_interrupted_jobs = true}).value();
    if (host->Call(&Host::Stub::ListJobs, "")->jobs().empty()) host->Create(spec);
    host->Await("1");
    ASSERT_EQ(host->Contents(), undisturbed->Contents());
    host.reset();
  }
}

TEST(PowerCut, DuringARepairLeavesAStoreThatCanBeRepaired) {
  const ScratchFolder sound;
  std::unique_ptr<Host> host = Host::Open(sound.path()).value();
  host->RunToSuccess(SmallJob("localisation", 100));
  host->RunToSuccess(SmallJob("full", 100));
  const std::string contents = host->Contents();
  host.reset();
  Image damaged = ImageOf(sound.path());
  damaged.erase("/rocksdb/CURRENT");

  Disk disk(damaged);
  disk.RecordCrashes();
  ASSERT_EQ(RepairStore(disk.path()).value().recovered_jobs, 2);
  for (const auto& [image, promises] : SomeCrashes(disk, 20)) {
    const ScratchFolder folder;
    WriteImage(image, folder.path());
    const absl::Status repaired = RepairStore(folder.path()).status();
    ASSERT_TRUE(repaired.ok()) << repaired;
    ASSERT_EQ(Host::Open(folder.path()).value()->Contents(), contents);
  }
}

}  // namespace
}  // namespace permea::server
