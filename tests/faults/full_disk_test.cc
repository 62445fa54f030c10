// A disk that fills at each write in turn, and a real file system that is full.
#include <sched.h>
#include <sys/mount.h>

#include <cerrno>
#include <csignal>
#include <thread>

#include "gmock/gmock.h"
#include "tests/end_to_end/terminal.h"
#include "tests/faults/disk.h"
#include "tests/faults/host.h"

namespace permea::server {
namespace {

using ::testing::HasSubstr;

bool IsPaused(const v1::Job& job) { return job.phase() == v1::Job::PHASE_PAUSED; }

// Restores, imports, runs and deletes, and makes room whenever the disk is in the way.
std::string WorkOn(Disk& disk, const std::string& backup, const std::string& longer) {
  absl::StatusOr<std::unique_ptr<Host>> opened = Host::Open(disk.path());
  if (!opened.ok()) {
    EXPECT_TRUE(Refused(opened.status(), absl::StatusCode::kResourceExhausted, "make room"));
    disk.MakeRoom();
    opened = Host::Open(disk.path());
  }
  Host& host = *opened.value();
  const auto insist = [&](const std::function<absl::Status()>& call) {
    const std::string before = host.Contents();
    absl::Status status = call();
    if (status.ok()) return;
    EXPECT_TRUE(Refused(status, absl::StatusCode::kResourceExhausted, "make room"));
    EXPECT_EQ(host.Contents(), before);
    disk.MakeRoom();
    status = call();
    EXPECT_TRUE(status.ok()) << status;
  };
  insist([&] { return host.Import(backup, /*restore=*/true); });
  insist([&] { return host.Import(longer); });
  const std::string request = "spec {" + SmallJob("pulled-localised", 100) + "}";
  insist([&] { return host.Call(&Host::Stub::CreateJob, request).status(); });
  if (IsPaused(host.Await("4", IsPaused))) disk.MakeRoom();
  host.Await("4");
  insist([&] { return host.Delete("2"); });
  std::string contents = host.Contents();
  opened->reset();
  EXPECT_EQ(Host::Open(disk.path()).value()->Contents(), contents);
  return contents;
}

TEST(FullDisk, AtAnyWriteChangesNothingAndWorkGoesOnOnceThereIsRoom) {
  const std::string backup = BackupOf({SmallJob("localisation", 100), SmallJob("full", 100)});
  const std::string longer = BackupOf({SmallJob("localisation", 200)});
  constexpr int kPlenty = 100'000;
  std::string undisturbed;
  int calls = 0;
  {
    Disk disk;
    disk.FillAfter(kPlenty, ENOSPC);
    undisturbed = WorkOn(disk, backup, longer);
    calls = kPlenty - disk.calls_left();
  }
  ASSERT_GT(calls, 40);
  for (int call = 0; call < calls && !HasFailure(); call += Effort(5, 1)) {
    SCOPED_TRACE(call);
    Disk disk;
    disk.FillAfter(call, call % 2 == 0 ? ENOSPC : EDQUOT);
    EXPECT_EQ(WorkOn(disk, backup, longer), undisturbed);
  }
}

TEST(FullDisk, AtTheSyncOfTheManifestLeavesASoundStore) {
  Disk disk;
  const std::unique_ptr<Host> host = Host::Open(disk.path()).value();
  const std::string enumeration = "model {name: 'full'} method: METHOD_ENUMERATION length: ";
  host->RunToSuccess(enumeration + "2");
  const std::string before = host->Contents();
  // Every call of one write, of which the last syncs the MANIFEST.
  for (int call = 0;; ++call) {
    disk.FillAfter(call, EDQUOT);
    const bool deleted = host->Delete("1").ok();
    ASSERT_EQ(host->Contents(), deleted ? "" : before) << call;
    if (deleted) break;
  }
}

TEST(FullDisk, PausesAJobWithItsClockAndItsSamplesStillAnswer) {
  Disk disk;
  const std::unique_ptr<Host> host =
      Host::Open(disk.path(), {.checkpoint_interval = std::chrono::milliseconds(20)}).value();
  const std::string id = host->Create(EndlessJob(1));
  host->Await(id, HasTours);
  disk.FillAfter(0, ENOSPC);
  const v1::Job paused = host->Await(id, IsPaused);
  EXPECT_EQ(paused.state(), v1::Job::STATE_RUNNING);
  EXPECT_THAT(paused.failure(), HasSubstr("is full"));
  EXPECT_EQ(host->Ask("model {name: 'pulled-localised'} lengths: 12").reliable_size(), 1);

  std::this_thread::sleep_for(std::chrono::milliseconds(500));
  EXPECT_EQ(host->Get(id).tours(), paused.tours());
  EXPECT_EQ(host->Get(id).elapsed_seconds(), paused.elapsed_seconds());
  const auto room_made = std::chrono::steady_clock::now();
  disk.MakeRoom();
  const v1::Job going =
      host->Await(id, [&](const v1::Job& job) { return job.tours() > paused.tours(); });
  EXPECT_EQ(going.phase(), v1::Job::PHASE_SAMPLING);
  EXPECT_EQ(going.failure(), "");
  const std::chrono::duration<double> since = std::chrono::steady_clock::now() - room_made;
  EXPECT_LE(going.elapsed_seconds() - paused.elapsed_seconds(), since.count());
}

// The real programs on a small tmpfs, which only this thread and its children can see.
class SmallDisk : public Terminal {
 protected:
  void SetUp() override {
    std::filesystem::create_directory(folder_ / "small");
    mounted_ = unshare(CLONE_NEWNS) == 0 &&
               mount(nullptr, "/", nullptr, MS_REC | MS_PRIVATE, nullptr) == 0 &&
               mount("tmpfs", (folder_ / "small").c_str(), "tmpfs", 0, "size=8m") == 0;
    if (!mounted_) GTEST_SKIP() << "mounting a small file system takes root: " << strerror(errno);
  }

  void TearDown() override {
    if (mounted_) umount2((folder_ / "small").c_str(), MNT_DETACH);
  }

  // No more than the file system holds.
  void Fill() const { EXPECT_NE(Run("head -c 9000000 /dev/zero >>small/filler").status, 0); }
  void MakeRoom() const { std::filesystem::remove(folder_ / "small/filler"); }

  Record OnlyJob() const { return Json("permea jobs --data small/store").Records().at(0); }

  bool mounted_ = false;
};

TEST_F(SmallDisk, PausesARunAndThenARestartedServerUntilThereIsRoom) {
  const std::string job = "permea run pulled-localised --length 12 --seed 1 --threads 1";
  const std::string query = "permea query pulled-localised -w 2 --data ";
  const auto run = Start(job + " --tours 1e12 --data small/store --checkpoint-seconds 0.05");
  ASSERT_TRUE(Eventually([&] { return !run->SoFar().errors.empty(); }));
  AwaitTours(0, "--data small/store");
  ASSERT_TRUE(Eventually([&] {
    Fill();  // again, since a checkpoint frees the one before
    return OnlyJob().fields.at("phase") == "\"paused\"";
  }));
  EXPECT_THAT(Run("permea jobs --data small/store").output, HasSubstr("paused"));
  EXPECT_TRUE(Eventually([&] { return run->SoFar().errors.find("is full") != std::string::npos; }));
  MakeRoom();
  const double tours = OnlyJob().Number("tours");
  ASSERT_TRUE(Eventually([&] { return OnlyJob().Number("tours") > tours; }));
  run->Signal(SIGKILL);
  run->Wait();

  Fill();
  const std::vector<Record> answer = Json(query + "small/store").Records();
  EXPECT_EQ(Run("permea check --data small/store").status, 0);
  for (bool room_comes : {false, true}) {
    const auto server =
        Start("permea-server --data small/store --listen 127.0.0.1:0 --checkpoint-seconds 0.05");
    ASSERT_TRUE(Eventually([&] { return !server->SoFar().output.empty(); }));
    ASSERT_TRUE(Eventually([&] { return OnlyJob().fields.at("phase") == "\"paused\""; }));
    if (room_comes) {
      MakeRoom();
      ASSERT_TRUE(Eventually([&] { return OnlyJob().fields.at("phase") == "\"sampling\""; }));
    }
    server->Signal(SIGTERM);
    EXPECT_EQ(server->Wait().status, 0);
    EXPECT_EQ(OnlyJob().Text("state"), "interrupted");
    if (!room_comes) {
      EXPECT_TRUE(Json(query + "small/store").Records() == answer);
    }
  }
  const std::string budget = ToursWellBeyond(OnlyJob().Number("tours"));
  Json("permea resume 1 --data small/store" + budget);
  Json(job + " --data calm" + budget);
  EXPECT_TRUE(Json(query + "small/store").Records() == Json(query + "calm").Records());
}

TEST_F(SmallDisk, RefusesANewJobButLetsAnOldOneBeDeletedForTheRoom) {
  const std::string small_job = "permea run localisation --length 6 --tours 100 --data small/store";
  Json("permea run pulled-localised --length 24 --tours 3000 --data small/store");
  Fill();
  const Outcome refused = Run(small_job);
  EXPECT_EQ(refused.status, 1);
  EXPECT_THAT(refused.errors, HasSubstr("is full"));
  Json("permea delete --job 1 --yes --data small/store");
  EXPECT_EQ(Json(small_job).OneRecord().Text("id"), "2");
}

using FileSizeLimit = Terminal;

TEST_F(FileSizeLimit, PausesARunAndCtrlCSaysWhatIsLost) {
  const auto run = std::make_unique<Process>(
      folder_.path(), "ulimit -f 100; exec permea run pulled-localised --length 24 --tours 3000");
  ASSERT_TRUE(Eventually([&] { return run->SoFar().errors.find("paused") != std::string::npos; }));
  run->Signal(SIGINT);
  EXPECT_THAT(run->Wait().output, HasSubstr("back at its last checkpoint"));
  EXPECT_EQ(Json("permea resume 1").OneRecord().Number("tours"), 3000);
}

}  // namespace
}  // namespace permea::server
