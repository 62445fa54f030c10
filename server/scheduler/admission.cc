#include "server/scheduler/admission.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/model/bin_layout.h"
#include "core/sampler/planning.h"
#include "server/jobs/ordered_tasks.h"
#include "server/process/limits.h"
#include "server/specs/specs.h"

namespace permea::server {
namespace {

// The most bins at one length. The kernel numbers them with 32 bits, whatever memory there is.
constexpr int64_t kMostBins = 100'000'000;
// Each running job has a thread that drives it.
constexpr int kMostRunningJobs = 256;

}  // namespace

absl::StatusOr<double> MemoryToReserve(const JobRecord& record, int threads, double memory_bytes) {
  if (IsEnumeration(record)) return 0;
  PERMEA_ASSIGN_OR_RETURN(const Plan plan, StoredPlan(record));
  const double bytes = PeakBytes(plan, TaskWindow(threads));
  if (bytes > memory_bytes) {
    return absl::ResourceExhaustedError(absl::StrFormat(
        "%s at length %d needs %.3g GiB of memory, and the server has %.3g GiB%s; use a shorter "
        "length, fewer kept lengths or threads, or fix a weight",
        plan.model.Title(), plan.length, bytes / 0x1p30, memory_bytes / 0x1p30,
        MemoryLimitRemark()));
  }
  if (const int64_t bins = BinLayout(plan.model, plan.length).size(); bins > kMostBins) {
    return absl::ResourceExhaustedError(
        absl::StrFormat("%s has %d bins at length %d, and the limit is %d; use a shorter length, "
                        "or fix a weight",
                        plan.model.Title(), bins, plan.length, kMostBins));
  }
  return bytes;
}

std::vector<size_t> JobsToStart(const std::vector<MemoryClaim>& jobs, double memory_bytes) {
  int running = 0;
  double held_by_later_jobs = 0;
  for (const MemoryClaim& job : jobs) {
    if (!job.running) continue;
    ++running;
    held_by_later_jobs += job.bytes;
  }
  std::vector<size_t> starting;
  double room = memory_bytes - held_by_later_jobs;
  for (size_t place = 0; place < jobs.size() && running < kMostRunningJobs; ++place) {
    const MemoryClaim& job = jobs[place];
    if (job.running) {
      held_by_later_jobs -= job.bytes;
    } else if (job.bytes <= std::max(room, 0.0)) {
      starting.push_back(place);
      ++running;
      room -= job.bytes;
    } else {
      room = std::min(room, memory_bytes - job.bytes - held_by_later_jobs);
    }
  }
  return starting;
}

}  // namespace permea::server
