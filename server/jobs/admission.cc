#include "server/jobs/admission.h"

#include "absl/strings/str_format.h"
#include "core/model/bin_layout.h"
#include "server/jobs/ordered_tasks.h"
#include "server/jobs/specs.h"

namespace permea::server {
namespace {

// At one length. The kernel numbers them with 32 bits, whatever memory there is.
constexpr int64_t kMostBins = 100'000'000;

}  // namespace

absl::StatusOr<double> MemoryToReserve(const JobRecord& record, int threads, double memory_bytes) {
  if (IsEnumeration(record)) return 0;
  const absl::StatusOr<Plan> plan = StoredPlan(record);
  if (!plan.ok()) return plan.status();
  const double bytes = PeakBytes(*plan, TaskWindow(threads));
  if (bytes > memory_bytes) {
    return absl::ResourceExhaustedError(absl::StrFormat(
        "%s at length %d needs %.3g GiB of memory, and the server has %.3g GiB; use a shorter "
        "length, fewer kept lengths or threads, or a model with fewer free weights (--fix)",
        plan->model.Title(), plan->length, bytes / 0x1p30, memory_bytes / 0x1p30));
  }
  if (const int64_t bins = BinLayout(plan->model, plan->length).size(); bins > kMostBins) {
    return absl::ResourceExhaustedError(
        absl::StrFormat("%s has %d bins at length %d, and the limit is %d; use a shorter length, "
                        "or a model with fewer free weights (--fix)",
                        plan->model.Title(), bins, plan->length, kMostBins));
  }
  return bytes;
}

}  // namespace permea::server
