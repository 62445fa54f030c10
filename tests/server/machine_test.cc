// The machine's limits, and how its threads are shared.
#include "server/workers/machine.h"

#include <sched.h>

#include <atomic>
#include <filesystem>
#include <fstream>
#include <latch>

#include "gtest/gtest.h"
#include "server/workers/thread_pool.h"
#include "tests/scratch_folder.h"

namespace permea::server {
namespace {

void Plant(const ScratchFolder& root, const std::string& name, const std::string& text) {
  const std::filesystem::path path = root.path() + name;
  create_directories(path.parent_path());
  std::ofstream(path) << text;
}

TEST(Machine, HasNoMoreCpusThanItsQuotaOrItsAffinity) {
  cpu_set_t all;
  ASSERT_EQ(sched_getaffinity(0, sizeof all, &all), 0);
  const ScratchFolder root;
  Plant(root, "/proc/self/cgroup", "3:cpuset:/other\n2:cpu,cpuacct:/old\n0::/job/task\n");
  Plant(root, "/sys/fs/cgroup/job/task/cpu.max", "max 100000\n");
  Plant(root, "/sys/fs/cgroup/cpu/old/cpu.cfs_quota_us", "-1\n");
  Plant(root, "/sys/fs/cgroup/cpu/old/cpu.cfs_period_us", "100000\n");
  EXPECT_EQ(UsableCpus(root.path()), CPU_COUNT(&all));

  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(sched_getcpu(), &one);
  ASSERT_EQ(sched_setaffinity(0, sizeof one, &one), 0);
  EXPECT_EQ(UsableCpus(root.path()), 1);
  sched_setaffinity(0, sizeof all, &all);

  Plant(root, "/sys/fs/cgroup/job/cpu.max", "50000 100000\n");
  EXPECT_EQ(UsableCpus(root.path()), 1);
  Plant(root, "/sys/fs/cgroup/job/cpu.max", "150000 100000\n");
  EXPECT_EQ(UsableCpus(root.path()), std::min(2, CPU_COUNT(&all)));
  Plant(root, "/sys/fs/cgroup/cpu/old/cpu.cfs_quota_us", "100000\n");
  EXPECT_EQ(UsableCpus(root.path()), 1);
}

TEST(Machine, HasTheLeastMemoryOfTheCgroupsAboveTheProcess) {
  const ScratchFolder root;
  EXPECT_GT(UsableMemoryBytes(root.path()), 1e8);
  Plant(root, "/proc/self/cgroup", "4:memory:/old\n0::/job/task\n");
  Plant(root, "/sys/fs/cgroup/job/task/memory.max", "max\n");
  Plant(root, "/sys/fs/cgroup/job/memory.max", "5000\n");
  EXPECT_EQ(UsableMemoryBytes(root.path()), 5000);
  Plant(root, "/sys/fs/cgroup/memory/memory.limit_in_bytes", "4000\n");
  EXPECT_EQ(UsableMemoryBytes(root.path()), 4000);
}

TEST(ThreadPool, KeepsALaneToItsLimitAndLetsItReachIt) {
  ThreadPool pool(4);
  std::atomic<int> running = 0;
  std::latch two_at_once(2);
  std::latch done(20);
  ThreadPool::Queue queue(pool, 2);
  for (int task = 0; task < 20; ++task) {
    queue.Submit([&, task] {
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
  ThreadPool::Queue old_queue(pool, 1);
  old_queue.Submit([&] {
    started.count_down();
    submitted.wait();
  });
  old_queue.Submit(note('o'));
  old_queue.Submit(note('o'));
  started.wait();
  ThreadPool::Queue new_queue(pool, 1);
  new_queue.Submit(note('n'));
  submitted.count_down();
  done.wait();
  EXPECT_EQ(order, "noo");
}

}  // namespace
}  // namespace permea::server
