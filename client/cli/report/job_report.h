// Jobs as the user sees them: as results on standard output, and as progress on standard error.
#ifndef PERMEA_CLIENT_CLI_REPORT_JOB_REPORT_H_
#define PERMEA_CLIENT_CLI_REPORT_JOB_REPORT_H_

#include <chrono>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "client/cli/output/rows.h"
#include "permea/v1/job.pb.h"

namespace permea::cli {

// Returns the state as a word, such as "succeeded" or "cancelled".
std::string StateName(const v1::Job& job);

absl::Status PrintJob(const v1::Job& job, Format format);
absl::Status PrintJobs(const std::vector<v1::Job>& jobs, Format format);

// Returns the line of progress for a terminal of `width` columns. It is always narrower than that.
std::string ProgressBar(const v1::Job& job, int width);

// Shows progress as a bar on a terminal, which is wiped at the end. Elsewhere it prints a line for
// each phase, and then lines at growing intervals, so that a log of days stays short.
class Progress {
 public:
  Progress() = default;
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void Show(const v1::Job& job);

 private:
  bool bar_drawn_ = false;
  v1::Job::Phase phase_ = v1::Job::PHASE_UNSPECIFIED;
  std::chrono::steady_clock::time_point last_line_ = std::chrono::steady_clock::now();
  std::chrono::seconds interval_{10};
};

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_REPORT_JOB_REPORT_H_
