// A job's state, as the API shows it.
#ifndef PERMEA_SERVER_SPECS_JOB_STATE_H_
#define PERMEA_SERVER_SPECS_JOB_STATE_H_

#include <string>

#include "absl/status/status.h"
#include "permea/v1/job.pb.h"

namespace permea::server {

// Sets the job's time of update to the present.
void StampUpdate(v1::Job& job);
// Sets the state, stamps the update, and clears what belonged to the state before.
void SetState(v1::Job& job, v1::Job::State state);

inline bool IsActive(const v1::Job& job) {
  return job.state() == v1::Job::STATE_QUEUED || job.state() == v1::Job::STATE_RUNNING;
}

// Returns the status's message in ASCII. A path in a message need not be UTF-8, and a proto with
// such a string cannot be read back.
std::string AsciiMessage(const absl::Status& status);

}  // namespace permea::server

#endif  // PERMEA_SERVER_SPECS_JOB_STATE_H_
