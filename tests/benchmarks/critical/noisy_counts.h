// Directed walks as a job would estimate them: their exact counts, each with a random error, and
// reweighted.
#ifndef PERMEA_TESTS_BENCHMARKS_CRITICAL_NOISY_COUNTS_H_
#define PERMEA_TESTS_BENCHMARKS_CRITICAL_NOISY_COUNTS_H_

#include <cstdint>
#include <vector>

#include "core/analysis/slice.h"

namespace permea {

// The path goes along b, w or y, and stays near `centre`. Each batch multiplies the counts by a
// random function of the density whose weight varies. That function takes a random walk in the
// length, as the errors of growing walks do, and `noise` is its size at the longest.
Slice NoisyDirectedSlice(const Path& path, double centre, const std::vector<int>& lengths,
                         double noise, uint64_t seed);

}  // namespace permea

#endif  // PERMEA_TESTS_BENCHMARKS_CRITICAL_NOISY_COUNTS_H_
