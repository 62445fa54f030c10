// The machine's limits, and how its threads are shared.
#include "server/jobs/machine.h"

#include <atomic>
#include <filesystem>
#include <fstream>
#include <latch>

#include "gtest/gtest.h"
#include "server/jobs/thread_pool.h"
#include "tests/scratch_folder.h"

namespace permea::server {
namespace {

TEST(Machine, HasTheLeastMemoryOfTheCgroupsAboveTheProcess) {
  const ScratchFolder root;
  const auto write = [&](const std::string& name, const std::string& text) {
    const std::filesystem::path path = root.path() + name;
    create_directories(path.parent_path());
    std::ofstream(path) << text;
  };
  EXPECT_GT(UsableMemoryBytes(root.path()), 1e8);
  write("/proc/self/cgroup", "4:memory:/old\n0::/job/task\n");
  write("/sys/fs/cgroup/job/task/memory.max", "max\n");
  write("/sys/fs/cgroup/job/memory.max", "5000\n");
  EXPECT_EQ(UsableMemoryBytes(root.path()), 5000);
  write("/sys/fs/cgroup/memory/memory.limit_in_bytes", "4000\n");
  EXPECT_EQ(UsableMemoryBytes(root.path()), 4000);
}

TEST(ThreadPool, KeepsALaneToItsLimitAndLetsItReachIt) {
  ThreadPool pool(4);
  std::atomic<int> running = 0;
  std::latch two_at_once(2);
  std::latch done(20);
  ThreadPool::Lane lane(pool, 2);
  for (int task = 0; task < 20; ++task) {
    lane.Submit([&, task] {
      EXPECT_LE(++running, 2);
      if (task < 2) two_at_once.arrive_and_wait();
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
      --running;
      done.count_down();
    });
  }
  done.wait();
}

TEST(ThreadPool, ServesANewLaneBeforeTheBacklogOfAnother) {
  ThreadPool pool(1);
  std::latch started(1);
  std::latch submitted(1);
  std::latch done(3);
  std::string order;
  const auto note = [&](char name) {
    return [&, name] {
      order += name;
      done.count_down();
    };
  };
  ThreadPool::Lane old_lane(pool, 1);
  old_lane.Submit([&] {
    started.count_down();
    submitted.wait();
  });
  old_lane.Submit(note('o'));
  old_lane.Submit(note('o'));
  started.wait();
  ThreadPool::Lane new_lane(pool, 1);
  new_lane.Submit(note('n'));
  submitted.count_down();
  done.wait();
  EXPECT_EQ(order, "noo");
}

}  // namespace
}  // namespace permea::server
