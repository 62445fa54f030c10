#ifndef PERMEA_SERVER_JOBS_LEARNING_H_
#define PERMEA_SERVER_JOBS_LEARNING_H_

#include <memory>

#include "absl/status/statusor.h"
#include "core/sampler/guide/method.h"
#include "core/sampler/guide/plan.h"
#include "server/jobs/run.h"

namespace permea::server {

// Takes the job's Method from its last checkpoint until it is prepared. Fails with kCancelled if
// the run is stopped or out of time first; the next checkpoint then holds what has been learned.
absl::StatusOr<std::unique_ptr<Method>> Prepare(Run& run, const Plan& plan);

// Has the next checkpoint hold the method as it is now, unless the store has that already.
void KeepMethod(Run& run, const Method& method);

// The Run::Driver of a job that only learns.
absl::Status DriveLearning(Run& run);

}  // namespace permea::server

#endif  // PERMEA_SERVER_JOBS_LEARNING_H_
