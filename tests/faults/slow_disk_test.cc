#include <chrono>

#include "gtest/gtest.h"
#include "tests/faults/disk.h"
#include "tests/faults/host.h"

namespace permea::server {
namespace {

TEST(SlowDisk, KeepsNoLookupWaiting) {
  Disk disk;
  const std::unique_ptr<Host> host = Host::Open(disk.path()).value();
  int syncs = 0;
  int answers = 0;
  disk.BeforeEachSync([&] {
    if (answers < syncs++) return;
    grpc::ClientContext context;
    context.set_deadline(std::chrono::system_clock::now() + std::chrono::seconds(30));
    v1::ListJobsResponse jobs;
    answers += host->stub().ListJobs(&context, {}, &jobs).ok();
  });
  const std::string id = host->Create(EndlessJob(1));
  host->Cancel(id);
  host->Resume(id, "threads: 1");
  host->Cancel(id);
  EXPECT_EQ(host->Delete(id), absl::OkStatus());
  disk.BeforeEachSync(nullptr);
  EXPECT_GE(syncs, 5);
  EXPECT_EQ(answers, syncs);
}

}  // namespace
}  // namespace permea::server
