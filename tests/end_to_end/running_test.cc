// Jobs through signals, servers and several terminals at once.

#include <algorithm>
#include <cmath>
#include <csignal>

#include "gmock/gmock.h"
#include "tests/end_to_end/terminal.h"

namespace permea {
namespace {

class Running : public Terminal {
 protected:
  static constexpr const char* kLongRun =
      "permea run localisation --length 24 --time 10m --threads 1 --format json ";

  // Returns once the job exists, so that the directory's first command is its server.
  std::unique_ptr<Process> StartRun(const std::string& more = "") const {
    std::unique_ptr<Process> run = Start(kLongRun + more);
    EXPECT_TRUE(Eventually([&] { return run->SoFar().errors.starts_with("Job "); }))
        << run->SoFar().errors;
    return run;
  }

  std::unique_ptr<Process> StartWatch(const std::string& words) const {
    std::unique_ptr<Process> watch = Start("permea watch --format json " + words);
    EXPECT_TRUE(Eventually([&] { return watch->SoFar().errors.find('%') != std::string::npos; }));
    return watch;
  }

  void ExpectToGoOn(size_t index) const {
    const double tours = Json("permea jobs").Records().at(index).Number("tours");
    EXPECT_TRUE(Eventually([&] {
      const Record job = Json("permea jobs").Records().at(index);
      return job.Text("state") == "running" && job.Number("tours") > tours;
    }));
  }

  // The command on the last line of a message.
  static std::string Advice(const Outcome& outcome) {
    const size_t start = outcome.errors.rfind("\n  ");
    return outcome.errors.substr(start + 1, outcome.errors.size() - start - 2);
  }

  // Whether no process holds the directory, which permea-server can tell us.
  bool DirectoryIsFree() const {
    const std::unique_ptr<Process> server =
        Start("permea-server --data permea-data --listen 127.0.0.1:0");
    Eventually([&] { return !(server->SoFar().output + server->SoFar().errors).empty(); });
    return !server->SoFar().output.empty();
  }
};

TEST_F(Running, CtrlCKeepsTheWorkAndPrintsTheCommandThatResumesIt) {
  const std::string place = "--data \"Ann's runs\"";
  const std::unique_ptr<Process> run = StartRun(place + " --seed 3");
  AwaitTours(0, place);
  run->Signal(SIGINT);
  const Outcome stopped = run->Wait();
  EXPECT_EQ(stopped.status, 1);
  EXPECT_EQ(stopped.OneRecord().Text("state"), "cancelled");

  const std::string tours = std::to_string(std::lround(stopped.OneRecord().Number("tours")) + 5000);
  const Record resumed = Json("cd /; " + Advice(stopped) + " --tours " + tours).OneRecord();
  EXPECT_EQ(resumed.Text("state"), "succeeded");
  EXPECT_EQ(resumed.fields.at("tours"), tours);
}

TEST_F(Running, CtrlCDoesNotWaitForTheGuide) {
  // Learning would take minutes.
  const std::unique_ptr<Process> run =
      Start("permea run localised-bisolvent --length 600 --time 1h --threads 1 --format json");
  ASSERT_TRUE(
      Eventually([&] { return run->SoFar().errors.find("learning") != std::string::npos; }));
  run->Signal(SIGINT);
  const Outcome stopped = run->Wait();
  EXPECT_EQ(stopped.OneRecord().Text("state"), "cancelled");
  EXPECT_EQ(stopped.OneRecord().Number("tours"), 0);
  EXPECT_THAT(Advice(stopped), ::testing::HasSubstr("permea resume 1 --data"));
}

TEST_F(Running, AJobWithTooLittleTimeToLearnPrintsACommandThatGivesItMore) {
  const Outcome failed = Run("permea run localisation --length 8 --time 1e-9 --tours 50");
  EXPECT_EQ(failed.status, 1);
  EXPECT_EQ(Json(Advice(failed)).OneRecord().Number("tours"), 50);
}

TEST_F(Running, ARepeatedSeedIsRefusedAndADrawnOneReproducesItsJob) {
  const std::string run = "permea run localisation --length 12 --tours 300";
  const std::string again = run + " --seed " + Json(run).OneRecord().fields.at("seed");
  const Outcome refused = Run(again);
  EXPECT_EQ(refused.status, 1);
  EXPECT_THAT(refused.errors, ::testing::HasSubstr("repeat the random numbers of job 1"));
  Json(again + " --data other");
  EXPECT_EQ(Json("permea query localisation").output,
            Json("permea query localisation --data other").output);
}

TEST_F(Running, AStoppedAndResumedJobEqualsAnUndisturbedOne) {
  const std::string run = "permea run localisation --length 24 --tours 80000 --seed 3 ";
  const std::string id = Json(run + "--detach").OneRecord().Text("id");
  AwaitTours(0);
  Json("permea cancel " + id);
  Json("permea resume " + id);
  Json(run + "--threads 1 --data calm");
  EXPECT_EQ(Json("permea query localisation -w 1,2").output,
            Json("permea query localisation -w 1,2 --data calm").output);
}

TEST_F(Running, WithoutABudgetARunSaysWhatItDoes) {
  const Outcome outcome = Json("permea run localisation --length 8 --detach");
  EXPECT_EQ(outcome.OneRecord().Number("budget_seconds"), 60);
  EXPECT_THAT(outcome.errors, ::testing::HasSubstr("No budget"));
}

TEST_F(Running, ADetachedJobRunsInAProcessThatLeavesAfterIt) {
  // The pipe would never close if the background process held on to it.
  const std::string id = Run(kLongRun + std::string("--detach | cat")).OneRecord().Text("id");
  EXPECT_EQ(Json("permea jobs").Records().at(0).Text("state"), "running");
  EXPECT_FALSE(DirectoryIsFree());
  ExpectToGoOn(0);
  EXPECT_EQ(Json("permea query localisation").Records().size(), 1);
  EXPECT_EQ(Json("permea cancel " + id).OneRecord().Text("state"), "cancelled");
  EXPECT_TRUE(Eventually([&] { return DirectoryIsFree(); }));
}

TEST_F(Running, JobsOfOtherTerminalsOutliveTheCommandThatServedThem) {
  const std::unique_ptr<Process> first = StartRun();
  const std::unique_ptr<Process> second = StartRun();
  const std::string detached = Run(kLongRun + std::string("--detach")).OneRecord().Text("id");
  const std::unique_ptr<Process> watch = StartWatch(detached);
  first->Signal(SIGTERM);
  EXPECT_EQ(first->Wait().OneRecord().Text("state"), "cancelled");
  ExpectToGoOn(1);
  ExpectToGoOn(2);

  second->Signal(SIGINT);
  EXPECT_EQ(second->Wait().OneRecord().Text("state"), "cancelled");
  Json("permea cancel " + detached);
  const Outcome watched = watch->Wait();
  EXPECT_EQ(watched.status, 1);
  EXPECT_EQ(watched.OneRecord().Text("state"), "cancelled");
}

TEST_F(Running, AnAttachedRunTakesOverFromAKilledServer) {
  const std::unique_ptr<Process> first = StartRun();
  const std::unique_ptr<Process> second = StartRun();
  first->Signal(SIGKILL);
  first->Wait();
  ExpectToGoOn(1);
  EXPECT_EQ(Json("permea jobs").Records().at(0).Text("state"), "interrupted");
  second->Signal(SIGINT);
  EXPECT_EQ(second->Wait().OneRecord().Text("state"), "cancelled");
}

TEST_F(Running, CommandsThatStartTogetherAllSucceed) {
  std::vector<std::unique_ptr<Process>> commands;
  for (int seed = 0; seed < 5; ++seed) {
    commands.push_back(
        Start("permea run localisation --length 8 --tours 500 --seed " + std::to_string(seed)));
    commands.push_back(Start("permea query directed -w 1:2:50 -y 1:2:50 --format csv"));
  }
  for (size_t i = 0; i < commands.size(); ++i) {
    const Outcome outcome = commands[i]->Wait();
    EXPECT_EQ(outcome.status, 0) << outcome.errors;
    if (i % 2 == 0) continue;
    EXPECT_EQ(std::count(outcome.output.begin(), outcome.output.end(), '\n'), 2501);
  }
  EXPECT_EQ(Json("permea models").Records().at(0).Number("tours"), 2500);
}

TEST_F(Running, AQueryThatLosesItsServerPrintsEachRowOnce) {
  StartServer();
  const std::string query =
      "permea query directed -w 1:2:400 -y 1:2:400 --data served --format csv";
  // The reader holds the query up after its first byte, until the server has gone.
  Process reader(folder_.path(), query +
                                     " | (dd bs=1 count=1 of=first; until [ -e gone ]; do sleep "
                                     "0.05; done; cat first -) | cksum");
  ASSERT_TRUE(Eventually([&] { return !folder_.Read("first").empty(); }));
  server_.reset();
  Run("touch gone");
  EXPECT_EQ(reader.Wait().output, Run(query + " | cksum").output);
}

TEST_F(Running, OnAServerCtrlCEndsOnlyTheWatch) {
  const std::string address = StartServer();
  const std::string id = Run(kLongRun + ("--detach --server " + address)).OneRecord().Text("id");
  const std::unique_ptr<Process> watch = StartWatch(id + " --server " + address);
  watch->Signal(SIGINT);
  const Outcome left = watch->Wait();
  EXPECT_EQ(left.status, 1);
  EXPECT_THAT(left.errors, ::testing::HasSubstr("keeps running"));

  const std::string remote = "PERMEA_SERVER=" + address + " permea jobs";
  EXPECT_EQ(Json(remote).Records().at(0).Text("state"), "running");
  EXPECT_EQ(Json("PERMEA_DATA=served permea jobs").Records().size(), 1);
  EXPECT_EQ(Json(remote + " --data elsewhere").Records().size(), 0);
  EXPECT_EQ(Run("ls").output, "served\n");
}

TEST_F(Running, AServerThatStopsTellsItsRun) {
  const std::string address = StartServer();
  const std::unique_ptr<Process> run = StartRun("--reconnect 300ms --server " + address);
  const std::string id = AwaitTours(0, "--server " + address);
  server_->Signal(SIGTERM);
  const Outcome outcome = run->Wait();
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.errors, ::testing::HasSubstr("permea resume " + id + " --server " + address));
  EXPECT_EQ(server_->Wait().status, 0);
}

TEST_F(Running, ABusyPortAndAnUnreachableServerAreNamed) {
  const std::string address = StartServer();
  const Outcome busy = Run("permea-server --data other --listen " + address);
  EXPECT_EQ(busy.status, 1);
  EXPECT_THAT(busy.errors, ::testing::HasSubstr(address));

  const Outcome unreachable = Run("permea jobs --format json --server unix:$PWD/no-socket");
  EXPECT_EQ(unreachable.status, 1);
  EXPECT_THAT(unreachable.errors, ::testing::HasSubstr("cannot reach"));
  EXPECT_EQ(unreachable.output, "");
}

TEST_F(Running, ATerminalGetsABarWithThePhaseTheTimeLeftAndTheError) {
  const std::unique_ptr<Process> terminal = Start(
      "env TERM=xterm script -qefc 'permea run localisation --length 16 --time 10m --threads 1' "
      "/dev/null");
  EXPECT_TRUE(Eventually([&] {
    return ::testing::Value(terminal->SoFar().output,
                            ::testing::ContainsRegex("\rsampling \\[[#-]+\\] +[0-9]+%  [0-9ms]+ "
                                                     "left  ln Z error 0\\.[0-9]+"));
  })) << terminal->SoFar().output;
  Json("permea cancel 1");
  EXPECT_EQ(terminal->Wait().status, 1);
}

}  // namespace
}  // namespace permea
