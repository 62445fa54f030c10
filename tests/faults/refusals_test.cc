// What is asked at the wrong moment, or is too large, is harmless or is refused with the reason.
#include "absl/strings/str_cat.h"
#include "gmock/gmock.h"
#include "server/manager/job_manager.h"
#include "server/store/repair.h"
#include "tests/faults/disk.h"
#include "tests/faults/host.h"

namespace permea::server {
namespace {

class Refusals : public testing::Test {
 protected:
  absl::Status TryToCreate(const std::string& spec) const {
    return host_->Call(&Host::Stub::CreateJob, "spec {" + spec + "}").status();
  }

  ScratchFolder folder_;
  std::unique_ptr<Host> host_ = Host::Open(folder_.path()).value();
};

TEST_F(Refusals, ResumingAFinishedJobChangesNoFile) {
  const v1::Job finished = host_->RunToSuccess(SmallJob("localisation", 100));
  const Image before = ImageOf(folder_.path());
  for (const char* budget : {"", "budget {tours: 50}"}) {
    EXPECT_EQ(host_->Resume("1", budget).DebugString(), finished.DebugString());
  }
  EXPECT_TRUE(ImageOf(folder_.path()) == before);
}

TEST_F(Refusals, AJobIsDeletedAloneAndOnlyOnceItHasStopped) {
  host_->RunToSuccess(SmallJob("pulled-localised", 100));
  const std::string alone = host_->Contents();
  const std::string id = host_->Create(EndlessJob(2));
  host_->Await(id, HasTours);
  EXPECT_TRUE(Refused(host_->Delete(id), absl::StatusCode::kFailedPrecondition, "cancel it first"));
  host_->Cancel(id);
  EXPECT_NE(host_->Contents().substr(0, alone.size()), alone);
  EXPECT_TRUE(host_->Delete(id).ok());
  EXPECT_EQ(host_->Contents(), alone);
  EXPECT_TRUE(Refused(host_->Delete(id), absl::StatusCode::kNotFound, "no job"));
}

TEST_F(Refusals, AQueryWhoseModelIsDeletedEndsWithTheReason) {
  host_->RunToSuccess(SmallJob("localisation", 100));
  // Far more at the first length than the connection holds, so the second is read only later.
  auto request = Text("model {name: 'localisation'} lengths: [5, 6] weights {name: 'w'}")
                     .As<v1::QueryRequest>();
  for (int i = 0; i < 300'000; ++i) request.mutable_weights(0)->add_values(2);
  grpc::ClientContext context;
  const auto reader = host_->stub().Query(&context, request);
  v1::QueryResponse first, next;
  ASSERT_TRUE(reader->Read(&first));
  ASSERT_TRUE(host_->Call(&Host::Stub::DeleteModel, "model {name: 'localisation'}").ok());
  while (reader->Read(&next)) EXPECT_EQ(next.columns(0).values(0), first.columns(0).values(0));
  EXPECT_THAT(reader->Finish().error_message(), testing::HasSubstr("job 1 was deleted"));
}

TEST_F(Refusals, ARepairLeavesASoundStoreAndANewerOneUntouched) {
  host_->RunToSuccess(SmallJob("localisation", 100));
  host_.reset();
  Image before = ImageOf(folder_.path());
  EXPECT_EQ(RepairStore(folder_.path())->set_aside, "");
  EXPECT_TRUE(ImageOf(folder_.path()) == before);
  before["/permea-store"] = "Permea store, format 99\nand a line that only it knows\n";
  before["/rocksdb/CURRENT"] = "something new";
  before["/staging/1.sst"] = "still wanted";
  WriteImage(before, folder_.path());
  EXPECT_TRUE(Refused(RepairStore(folder_.path()).status(), absl::StatusCode::kFailedPrecondition,
                      "newer Permea"));
  EXPECT_TRUE(ImageOf(folder_.path()) == before);
}

TEST_F(Refusals, AJobWithTooManyBinsOrLengthsIsRefusedWhateverTheMemory) {
  host_.reset();
  host_ = Host::Open(folder_.path(), {.memory_limit_bytes = 1e30}).value();
  const std::string full = "model {name: 'full'} budget {tours: 1} length: ";
  EXPECT_TRUE(Refused(TryToCreate(full + "16385"), absl::StatusCode::kInvalidArgument, "16384"));
  EXPECT_TRUE(Refused(TryToCreate(full + "16384"), absl::StatusCode::kResourceExhausted, "bins"));
  std::string repeats = full + "4";
  for (int i = 0; i <= 16384; ++i) repeats += " kept_lengths: 1";
  EXPECT_TRUE(Refused(TryToCreate(repeats), absl::StatusCode::kInvalidArgument, "only once"));
  EXPECT_EQ(host_->Contents(), "");
}

TEST_F(Refusals, AFullQueueTakesNoJobUntilOneHasStopped) {
  host_.reset();
  const std::unique_ptr<Store> store = Store::Open(folder_.path()).value();
  const std::unique_ptr<JobManager> manager =
      JobManager::Open(
          *store,
          {.threads = 1, .memory_bytes = 1e9, .checkpoint_seconds = 25, .most_active_jobs = 2})
          .value();
  const auto create = [&](int seed) {
    return manager->Create(Text("spec {" + EndlessJob(seed) + "}").As<v1::CreateJobRequest>());
  };
  ASSERT_TRUE(create(1).ok() && create(2).ok());
  EXPECT_TRUE(Refused(create(3).status(), absl::StatusCode::kResourceExhausted, "its limit"));
  ASSERT_TRUE(manager->Cancel("1").ok());
  EXPECT_EQ(create(3).value().id(), "3");
  EXPECT_TRUE(Refused(manager->Resume(Text("id: '1'").As<v1::ResumeJobRequest>()).status(),
                      absl::StatusCode::kResourceExhausted, "its limit"));
}

}  // namespace
}  // namespace permea::server
