// The real store, manager and handlers in a temporary folder, with no network between them and us.
#ifndef PERMEA_TESTS_FUZZ_SCRATCH_SERVICE_H_
#define PERMEA_TESTS_FUZZ_SCRATCH_SERVICE_H_

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "google/protobuf/text_format.h"
#include "permea/v1/query.pb.h"
#include "server/manager/job_manager.h"
#include "server/query/histograms.h"
#include "tests/fuzz/target.h"

namespace permea::fuzz {

template <typename Message>
Message FromText(const std::string& text) {
  Message message;
  Require(google::protobuf::TextFormat::ParseFromString(text, &message), "a seed can be parsed");
  return message;
}

// Tiny jobs of every method.
std::vector<v1::JobSpec> SmallJobs();

class ScratchService {
 public:
  ScratchService();
  ~ScratchService();
  ScratchService(const ScratchService&) = delete;
  ScratchService& operator=(const ScratchService&) = delete;

  server::Store& store() { return *store_; }
  server::JobManager& manager() { return *manager_; }
  server::Histograms& histograms() { return *histograms_; }

  // Reads the store's jobs again, as a server does at its start. Without success there is no
  // manager.
  absl::Status Reopen();
  // Runs a job to its end, and returns its id.
  std::string Complete(const v1::JobSpec& spec);
  // The .permea file.
  absl::StatusOr<std::string> Export(const v1::ExportJobsRequest& request);
  // Answers the first chunk, if that is quick, and requires finite numbers.
  absl::Status Ask(const v1::QueryRequest& request);
  // Lists the jobs and the models, asks each model, and sizes each job as resuming it would.
  absl::Status UseEverything();
  void RemoveJobs();

 private:
  std::string folder_;
  std::unique_ptr<server::Store> store_;
  std::unique_ptr<server::JobManager> manager_;
  std::optional<server::Histograms> histograms_;
};

}  // namespace permea::fuzz

#endif  // PERMEA_TESTS_FUZZ_SCRATCH_SERVICE_H_
