#include "server/rpc/job_calls.h"

#include "absl/strings/numbers.h"
#include "core/base/status_macros.h"
#include "server/transport/paging.h"

namespace permea::server {

absl::StatusOr<v1::ListJobsResponse> HandleListJobs(const JobCatalog& jobs,
                                                    const v1::ListJobsRequest& request) {
  PERMEA_ASSIGN_OR_RETURN(const PageRequest page,
                          ParsePageRequest("jobs/", request.page_size(), request.page_token()));
  uint64_t after = 0;
  if (!page.after.empty() && !absl::SimpleAtoi(page.after, &after)) return BadPageToken();

  v1::ListJobsResponse response;
  size_t bytes = 0;
  for (v1::Job& job : jobs.List(after, page.size + 1)) {
    if (response.jobs_size() == page.size || bytes >= kFullPageBytes) {
      response.set_next_page_token(PageToken("jobs/", response.jobs().rbegin()->id()));
      break;
    }
    bytes += job.ByteSizeLong();
    *response.add_jobs() = std::move(job);
  }
  return response;
}

}  // namespace permea::server
