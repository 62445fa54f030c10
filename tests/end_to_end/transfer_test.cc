// Export, import, backup and shards, as a user types them.

#include <cmath>
#include <csignal>
#include <filesystem>

#include "gmock/gmock.h"
#include "tests/end_to_end/terminal.h"

namespace permea {
namespace {

using testing::HasSubstr;

class Moving : public Terminal {
 protected:
  std::string Answers(const std::string& place) const {
    return Json("permea query full --length 6,12 -b 0,1 -w 1,3 " + place).output;
  }
  bool Exists(const std::string& name) const { return std::filesystem::exists(folder_ / name); }
};

TEST_F(Moving, ExportAndImportKeepEveryBitThroughAServer) {
  const std::string server = "--server " + StartServer();
  // Several megabytes, so more than one message each way.
  Json("permea run full --length 32 --tours 3000 --seed 1");
  Json("permea enumerate full --length 6");
  ASSERT_EQ(Run("permea export full --output 'a, b.permea'").status, 0);
  EXPECT_GT(std::filesystem::file_size(folder_ / "a, b.permea"), 5 << 20);
  EXPECT_EQ(Json("permea import 'a, b.permea' " + server).Records().at(0).Number("added_jobs"), 2);
  ASSERT_EQ(Run("permea export full --output back.permea " + server).status, 0);
  EXPECT_EQ(Json("permea import back.permea").Records().at(0).Number("skipped_jobs"), 2);
  EXPECT_EQ(Answers(server), Answers(""));
}

TEST_F(Moving, ABadFileIsRefusedByNameAndTheOthersGoIn) {
  Json("permea run full --length 12 --tours 100");
  ASSERT_EQ(Run("permea export full --output good.permea").status, 0);
  ASSERT_EQ(Run("head -c -1 good.permea > cut.permea").status, 0);
  const Outcome outcome =
      Run("permea import cut.permea missing.permea good.permea --data other --format json");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.errors, HasSubstr("cut.permea: the file is cut short"));
  EXPECT_THAT(outcome.errors, HasSubstr("missing.permea: No such file"));
  EXPECT_EQ(outcome.Records().at(0).Text("file"), "good.permea");
  EXPECT_EQ(Answers("--data other"), Answers(""));
}

TEST_F(Moving, AFailedExportLeavesTheOlderFile) {
  ASSERT_EQ(Run("echo older > kept.permea").status, 0);
  EXPECT_EQ(Run("permea export full --output kept.permea").status, 1);
  EXPECT_EQ(Run("permea backup --output kept.permea").status, 1);
  EXPECT_EQ(Run("permea export full --output kept.txt").status, 2);
  EXPECT_EQ(folder_.Read("kept.permea"), "older\n");
}

TEST_F(Moving, ABackupOfABusyServerRestoresItsJobsUnderTheirIds) {
  const std::string server = "--server " + StartServer();
  Json("permea run localised-bisolvent --length 8 --tours 10 " + server);
  Json("permea run full --length 12 --tours 100 " + server);
  Json("permea delete localised-bisolvent --yes " + server);
  Json("permea run localisation --length 12 --time 10m --threads 1 --detach " + server);
  ASSERT_EQ(Run("permea backup --output all.permea " + server).status, 0);
  EXPECT_EQ(Json("permea cancel 3 " + server).OneRecord().Text("state"), "cancelled");

  Json("permea restore all.permea");
  const std::vector<Record> jobs = Json("permea jobs").Records();
  ASSERT_EQ(jobs.size(), 2);
  EXPECT_EQ(jobs[0], Json("permea jobs " + server).Records().at(0));
  EXPECT_EQ(jobs[1].Text("state"), "interrupted");
  EXPECT_EQ(Answers(""), Answers(server));
  EXPECT_EQ(Json("permea resume 3 --tours 50").OneRecord().Text("state"), "succeeded");
  EXPECT_THAT(Run("permea restore all.permea").errors, HasSubstr("has jobs already"));

  Json("permea import all.permea --data added");
  EXPECT_EQ(Json("permea jobs --data added").Records().at(1).Text("state"), "cancelled");
}

TEST_F(Moving, AStoppedShardContinuesToTheBitsOfAnUndisturbedOne) {
  Json("permea learn full --length 12 --seed 1 --output guide.permea --data learning");
  const std::string shard = "permea shard --guide guide.permea --stream 4 --threads 1 ";
  // No budget of tours is short enough for a test and yet sure to outlast the signal.
  const std::unique_ptr<Process> task = Start(shard + "--time 10m --output 4.permea");
  ASSERT_TRUE(Eventually([&] { return task->SoFar().errors.starts_with("Job "); }));
  AwaitTours(0, "--data permea-shard-4-*");
  task->Signal(SIGTERM);
  const Outcome stopped = task->Wait();
  EXPECT_EQ(stopped.status, 1);
  EXPECT_THAT(stopped.errors, HasSubstr("same shard command"));
  EXPECT_FALSE(Exists("4.permea"));

  const auto tours = static_cast<int64_t>(
      Json("permea jobs --data permea-shard-4-*").Records().at(0).Number("tours"));
  EXPECT_GT(tours, 0);
  const std::string budget = "--tours " + std::to_string(3 * tours + 100000);
  Json(shard + budget + " --output 4.permea");
  Json("permea import 4.permea");
  const std::string server = "--server " + StartServer();
  const std::string sending = shard + budget + " --data fresh " + server;
  for (int time = 0; time < 2; ++time) Json(sending);
  EXPECT_EQ(Json("permea jobs " + server).Records().size(), 1);
  EXPECT_EQ(Answers(server), Answers(""));
}

TEST_F(Moving, AShardThatCouldNotDeliverDoesNotStart) {
  const std::string shard = "permea shard full --length 12 --tours 10 ";
  EXPECT_EQ(Run(shard + "--stream 1 --output 1.permea").status, 2);
  EXPECT_EQ(Run(shard + "--seed 1 --output 1.permea").status, 2);
  EXPECT_EQ(Run(shard + "--seed 1 --stream 1").status, 2);
  EXPECT_EQ(Run(shard + "--seed 1 --stream 1 --output missing/1.permea").status, 1);
  EXPECT_EQ(Run(shard + "--seed 1 --stream 1 --server unix:nobody.sock").status, 1);
  EXPECT_EQ(Run("ls").output, "");
}

}  // namespace
}  // namespace permea
