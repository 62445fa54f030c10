#include "server/specs/job_state.h"

#include <algorithm>
#include <chrono>

namespace permea::server {

void StampUpdate(v1::Job& job) {
  const std::chrono::nanoseconds now = std::chrono::system_clock::now().time_since_epoch();
  job.mutable_update_time()->set_seconds(now / std::chrono::seconds(1));
  job.mutable_update_time()->set_nanos((now % std::chrono::seconds(1)).count());
}

void SetState(v1::Job& job, v1::Job::State state) {
  job.set_state(state);
  job.clear_phase();
  job.clear_remaining_seconds();
  job.clear_failure();
  if (state == v1::Job::STATE_SUCCEEDED) job.set_fraction_done(1);
  StampUpdate(job);
}

std::string AsciiMessage(const absl::Status& status) {
  std::string message(status.message());
  std::replace_if(
      message.begin(), message.end(), [](unsigned char c) { return c > 127; }, '?');
  return message;
}

}  // namespace permea::server
