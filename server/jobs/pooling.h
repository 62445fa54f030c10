// Pools the jobs of a model at one length. Many stopped jobs are read once, and then come from the
// queue's cache of pools, with the same bits.
#ifndef PERMEA_SERVER_JOBS_POOLING_H_
#define PERMEA_SERVER_JOBS_POOLING_H_

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/histogram/pool.h"
#include "core/model/stop_flag.h"
#include "server/jobs/holdings.h"

namespace permea::server {

// `sources` come from Holdings::SourcesAt(). Fails with kCancelled if it is stopped.
absl::StatusOr<Pool> PoolSources(const JobQueue& queue, const Model& model, int length,
                                 absl::Span<const Source> sources, const StopFlag& stop);

}  // namespace permea::server

#endif  // PERMEA_SERVER_JOBS_POOLING_H_
