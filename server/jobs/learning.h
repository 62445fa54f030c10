#ifndef PERMEA_SERVER_JOBS_LEARNING_H_
#define PERMEA_SERVER_JOBS_LEARNING_H_

#include <memory>

#include "absl/status/statusor.h"
#include "core/sampler/learning/learner.h"
#include "server/jobs/run.h"

namespace permea::server {

// Takes the job's Learner from its last checkpoint to its end. Fails with kCancelled if the run is
// stopped or out of time first; the next checkpoint then holds what has been learned.
absl::StatusOr<std::shared_ptr<const Guide>> LearnGuide(Run& run, const Plan& plan);

// The Run::Method of a job that only learns.
absl::Status DriveLearning(Run& run);

}  // namespace permea::server

#endif  // PERMEA_SERVER_JOBS_LEARNING_H_
