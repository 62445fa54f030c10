#include "tests/transfer/depot.h"

#include <sstream>
#include <thread>

#include "absl/strings/str_cat.h"
#include "google/protobuf/text_format.h"
#include "server/archive/archive.h"
#include "server/jobs/run.h"
#include "server/manager/importing.h"
#include "server/query/pooling.h"

namespace permea::server {

void Depot::Reopen() {
  manager.reset();
  store.reset();
  store = Store::Open(folder / "data").value();
  manager =
      JobManager::Open(*store, {.threads = 1, .memory_bytes = 0x1p30, .checkpoint_seconds = 25})
          .value();
}

v1::CreateJobRequest Depot::Request(const std::string& more) {
  v1::CreateJobRequest request;
  request.mutable_spec()->mutable_model()->set_name("pulled-localised");
  request.mutable_spec()->set_length(10);
  EXPECT_TRUE(google::protobuf::TextFormat::MergeFromString(more, request.mutable_spec()));
  return request;
}

v1::Job Depot::RunToEnd(const v1::CreateJobRequest& request) {
  v1::Job job = manager->Create(request).value();
  for (; IsActive(job); job = manager->catalog().Get(job.id()).value()) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return job;
}

std::string Depot::Run(const v1::CreateJobRequest& request) {
  const v1::Job job = RunToEnd(request);
  EXPECT_EQ(job.state(), v1::Job::STATE_SUCCEEDED) << job.failure();
  return job.id();
}

std::string Depot::RunStream(int stream, int tours, const std::string& more) {
  return Run(
      Request(absl::StrCat("seed: 1 stream: ", stream, " budget {tours: ", tours, "} ", more)));
}

std::string Depot::Export(const std::string& id) const {
  std::unique_ptr<Snapshot> snapshot = store->TakeSnapshot().value();
  std::vector<JobRecord> jobs = snapshot->jobs();
  std::erase_if(jobs, [&](const JobRecord& job) { return !id.empty() && job.job().id() != id; });
  ArchiveWriter writer(std::move(snapshot), jobs, "test");
  std::string file;
  while (!writer.done()) EXPECT_TRUE(writer.WritePart(file).ok());
  return file;
}

absl::StatusOr<v1::ImportJobsResponse> Depot::Import(const std::string& file, bool restore) {
  std::istringstream bytes(file);
  return ImportJobs(*manager, bytes, restore, StopFlag(false));
}

uint64_t Depot::Tours() const {
  uint64_t tours = 0;
  for (const v1::Job& job : manager->catalog().List(0, 1000)) tours += job.tours();
  return tours;
}

Histogram Depot::Pooled(int length) const {
  const Model model = Model::Create({"pulled-localised"}).value();
  const std::vector<Source> sources =
      ModelJobs::Of(manager->catalog(), model).value().SourcesAt(length).value();
  return PoolSources(manager->catalog(), model, length, sources, StopFlag(false))
      .value()
      .Unfold(model.height_rule());
}

std::vector<std::string> BlocksOf(const std::string& file) {
  std::istringstream bytes(file.substr(ArchiveSignature().size()));
  BlockReader reader(bytes);
  std::vector<std::string> blocks;
  while (bytes.peek() != EOF) blocks.emplace_back(reader.Read().value());
  return blocks;
}

std::string FileOf(const std::vector<std::string>& blocks) {
  std::string file = ArchiveSignature();
  BlockWriter writer;
  for (const std::string& block : blocks) EXPECT_TRUE(writer.Write(block, file).ok());
  return file;
}

}  // namespace permea::server
