// The real programs, killed at random or asked to stop.
#include <csignal>
#include <cstring>
#include <iostream>
#include <random>
#include <thread>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "gmock/gmock.h"
#include "tests/end_to_end/terminal.h"
#include "tests/faults/host.h"

namespace permea::server {
namespace {

constexpr char kEndlessRun[] = "permea run pulled-localised --length 12 --threads 1 --tours 1e12";
constexpr char kServe[] = "permea-server --data permea-data --listen 127.0.0.1:0 --threads 1";

class Stopping : public Terminal {
 protected:
  Record Job() const { return Json("permea jobs").Records().at(0); }

  // Otherwise the next command might be the one that serves the directory.
  static void AwaitFirstWords(const Process& process) {
    EXPECT_TRUE(
        Eventually([&] { return !(process.SoFar().output + process.SoFar().errors).empty(); }));
  }

  double AwaitMore(const std::string& field, double than) const {
    double value = 0;
    EXPECT_TRUE(Eventually([&] { return (value = Job().Number(field)) > than; }));
    return value;
  }

  // The background process that has taken over this test's directory; 0 if there is none.
  pid_t Keeper() const {
    for (const auto& process : std::filesystem::directory_iterator("/proc")) {
      std::string line;
      std::getline(std::ifstream(process.path() / "cmdline"), line);
      pid_t id = 0;
      if (absl::StrContains(line, "keep-jobs") && absl::StrContains(line, folder_.path()) &&
          absl::SimpleAtoi(process.path().filename().string(), &id)) {
        return id;
      }
    }
    return 0;
  }
};

using Kills = Stopping;

TEST_F(Kills, AtRandomMomentsLeaveTheBitsOfAnUndisturbedRun) {
  const std::string job =
      absl::StrCat("permea run pulled-localised --seed 7 --length ", Effort(16, 64));
  const std::string often = " --checkpoint-seconds 0.01";
  std::mt19937 random(1);
  int in_learning = 0, in_sampling = 0;
  double tours = 0;
  bool created = false;
  // Short lives at first, to hit the making of the store and the learning. They grow until the job
  // gets somewhere, however slow the machine is.
  std::chrono::duration<double> longest_life(0.03);
  while (in_learning + in_sampling < Effort(8, 100) || in_sampling < Effort(4, 50)) {
    const std::string again = random() % 2 == 0 ? kServe : "permea resume 1";
    const std::string command = created ? again : job + " --tours 1e12";
    const auto process = Start(command + often);
    std::this_thread::sleep_for(longest_life * std::uniform_real_distribution()(random));
    process->Signal(SIGKILL);
    ASSERT_EQ(process->Wait().status, -1);

    const std::vector<Record> jobs = Json("permea jobs").Records();
    ASSERT_GE(jobs.size(), created);
    created = !jobs.empty();
    const double before = std::exchange(tours, created ? jobs[0].Number("tours") : 0);
    ASSERT_GE(tours, before);
    ++(tours == 0 ? in_learning : in_sampling);
    longest_life *= tours > before ? 0.8 : 1.3;
    ASSERT_LT(longest_life.count(), 30) << "the job gets nowhere";
  }
  std::cout << in_learning << " kills came before the first tour, and " << in_sampling << " after; "
            << tours << " tours in all\n";
  Json("permea resume 1" + ToursWellBeyond(tours));
  Json(job + " --data calm" + ToursWellBeyond(tours));
  const std::string histogram = "permea histogram pulled-localised";
  EXPECT_TRUE(Json(histogram).output == Json(histogram + " --data calm").output);
  EXPECT_EQ(Run("permea check").status, 0);
}

TEST_F(Kills, LoseNoMoreThanTheCheckpointIntervalOfTheBackgroundProcess) {
  Json(absl::StrCat(kEndlessRun, " --detach --checkpoint-seconds 0.05"));
  const double seen = AwaitMore("tours", 0);
  AwaitMore("elapsed_seconds", Job().Number("elapsed_seconds") + 0.1);
  // Between two units the job looks at its clock.
  AwaitMore("tours", AwaitMore("tours", Job().Number("tours")));
  ASSERT_GT(Keeper(), 0);
  kill(Keeper(), SIGKILL);
  ASSERT_TRUE(Eventually([&] { return Keeper() == 0; }));
  EXPECT_GE(Job().Number("tours"), seen);
}

class Signal : public Stopping, public testing::WithParamInterface<int> {
 protected:
  // Sends the signal under a watcher, and returns the job as that is told of it.
  Record Interrupt(const std::function<void()>& send) {
    const double seen = AwaitMore("tours", 0);
    const auto watcher = Start("permea watch 1 --format json");
    AwaitFirstWords(*watcher);
    send();
    const Outcome watched = watcher->Wait();
    EXPECT_EQ(watched.status, 1);
    EXPECT_GE(watched.OneRecord().Number("tours"), seen);
    EXPECT_EQ(Job().Number("tours"), watched.OneRecord().Number("tours"));
    return watched.OneRecord();
  }
};

TEST_P(Signal, MakesTheServerStoreItsJobsAndTellTheirWatchers) {
  const auto server = Start(kServe);
  ASSERT_TRUE(Eventually([&] { return !server->SoFar().output.empty(); }));
  Json(absl::StrCat(kEndlessRun, " --detach"));
  EXPECT_EQ(Interrupt([&] { server->Signal(GetParam()); }).Text("state"), "interrupted");
  EXPECT_EQ(server->Wait().status, 0);
}

TEST_P(Signal, MakesARunStoreItsJobAndTellItsWatchers) {
  const auto run = Start(kEndlessRun);
  AwaitFirstWords(*run);
  EXPECT_EQ(Interrupt([&] { run->Signal(GetParam()); }).Text("state"), "cancelled");
  EXPECT_THAT(run->Wait().errors, testing::HasSubstr("permea resume 1"));
}

TEST_P(Signal, MakesTheBackgroundProcessStoreItsJobsAndTellTheirWatchers) {
  Json(absl::StrCat(kEndlessRun, " --detach"));
  const pid_t keeper = Keeper();
  ASSERT_GT(keeper, 0);
  EXPECT_EQ(Interrupt([&] { kill(keeper, GetParam()); }).Text("state"), "interrupted");
  EXPECT_TRUE(Eventually([&] { return Keeper() == 0; }));
}

INSTANTIATE_TEST_SUITE_P(Each, Signal, testing::Values(SIGTERM, SIGHUP, SIGXCPU),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace permea::server
