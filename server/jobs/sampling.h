// Drives a sampling job: learns its guide, then adds units to its tallies until a budget is spent.
//
// Units are added in the order of their indices, and the errors are surveyed after units that
// depend only on the samples so far. So a job that ends by tours or by precision has the same bits
// at any thread count, however often it was stopped.
#ifndef PERMEA_SERVER_JOBS_SAMPLING_H_
#define PERMEA_SERVER_JOBS_SAMPLING_H_

#include "absl/status/status.h"
#include "server/jobs/run.h"

namespace permea::server {

// The Run::Driver of a sampling job. Fails with kDeadlineExceeded if the time runs out before the
// first tour.
absl::Status DriveSampling(Run& run);

// Returns whether the job has reached one of the limits of its budget.
bool BudgetIsSpent(const JobRecord& record);

}  // namespace permea::server

#endif  // PERMEA_SERVER_JOBS_SAMPLING_H_
