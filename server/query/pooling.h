// Pools the jobs of a model at one length.
//
// Many stopped jobs are sorted into a tree by the hashes of their random streams, and the pool of
// each branch is cached. A job that arrives or changes therefore costs one leaf and the branches
// above it. The tree depends on the jobs alone, so the bits do not depend on the order of their
// arrival, nor on what the cache holds.
#ifndef PERMEA_SERVER_QUERY_POOLING_H_
#define PERMEA_SERVER_QUERY_POOLING_H_

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/histogram/pool.h"
#include "core/model/stop_flag.h"
#include "server/query/model_jobs.h"

namespace permea::server {

// `sources` come from ModelJobs::SourcesAt(). Fails with kCancelled if it is stopped.
absl::StatusOr<Pool> PoolSources(const JobCatalog& jobs, const Model& model, int length,
                                 absl::Span<const Source> sources, const StopFlag& stop);

// Returns about how many more pools than one are in memory at once while this many jobs are pooled.
int PoolsOfBranches(size_t jobs);

}  // namespace permea::server

#endif  // PERMEA_SERVER_QUERY_POOLING_H_
