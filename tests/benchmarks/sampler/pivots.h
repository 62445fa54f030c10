// The pivot method against plain pivots, and the time of one attempt against the length.
#ifndef PERMEA_TESTS_BENCHMARKS_SAMPLER_PIVOTS_H_
#define PERMEA_TESTS_BENCHMARKS_SAMPLER_PIVOTS_H_

#include "tests/benchmarks/sampler/table.h"

namespace permea {

// The rows are named "n = 4096", "n = 65536" and "attempts".
void ComparePivots(const BenchmarkOptions& options);

}  // namespace permea

#endif  // PERMEA_TESTS_BENCHMARKS_SAMPLER_PIVOTS_H_
