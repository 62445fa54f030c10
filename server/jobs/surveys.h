// When and how a sampling job measures its own errors. The schedule counts steps and never seconds,
// so that a precision is reached at the same unit in every run of a job.
#ifndef PERMEA_SERVER_JOBS_SURVEYS_H_
#define PERMEA_SERVER_JOBS_SURVEYS_H_

#include "absl/status/status.h"
#include "core/sampler/guide/plan.h"
#include "server/jobs/run.h"

namespace permea::server {

// Returns the total of steps at which the next survey is due. It comes at the end of the first
// whole round of batches that reaches them.
double NextSurveySteps(const Run& run);
absl::Status SurveyIfDue(Run& run, const Plan& plan);

// Records the errors of the run's own tally over its focus, if every batch has had a unit.
// A user who stops the run is not kept waiting: the survey is then dropped, and stays due.
absl::Status SurveyErrors(Run& run, const Plan& plan);

}  // namespace permea::server

#endif  // PERMEA_SERVER_JOBS_SURVEYS_H_
