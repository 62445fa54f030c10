// A real store with its jobs, and the .permea files that go in and out of it.
#ifndef PERMEA_TESTS_TRANSFER_DEPOT_H_
#define PERMEA_TESTS_TRANSFER_DEPOT_H_

#include <memory>
#include <string>
#include <vector>

#include "server/manager/job_manager.h"
#include "tests/scratch_folder.h"

namespace permea::server {

class Depot {
 public:
  Depot() { Reopen(); }
  void Reopen();

  // Of pulled-localised to length 10. `more` is in the text format of a JobSpec.
  static v1::CreateJobRequest Request(const std::string& more);
  v1::Job RunToEnd(const v1::CreateJobRequest& request);
  // Waits for the job to succeed, and returns its id.
  std::string Run(const v1::CreateJobRequest& request);
  std::string RunStream(int stream, int tours, const std::string& more = "");

  // Of one job, or of all.
  std::string Export(const std::string& id = "") const;
  absl::StatusOr<v1::ImportJobsResponse> Import(const std::string& file, bool restore = false);

  uint64_t Tours() const;
  // Of all jobs of the model, pooled.
  Histogram Pooled(int length = 10) const;

  ScratchFolder folder;
  std::unique_ptr<Store> store;
  std::unique_ptr<JobManager> manager;
};

// The contents of a file's blocks, and a file with sound checksums around such contents.
std::vector<std::string> BlocksOf(const std::string& file);
std::string FileOf(const std::vector<std::string>& blocks);

}  // namespace permea::server

#endif  // PERMEA_TESTS_TRANSFER_DEPOT_H_
