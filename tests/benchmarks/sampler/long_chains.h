// How the cost of one error in ln Z grows with the length, near the point of localisation.
#ifndef PERMEA_TESTS_BENCHMARKS_SAMPLER_LONG_CHAINS_H_
#define PERMEA_TESTS_BENCHMARKS_SAMPLER_LONG_CHAINS_H_

#include <vector>

#include "tests/benchmarks/sampler/table.h"

namespace permea {

// Prints a Markdown table. If the lengths differ, its last row has the exponent of a power of n.
void MeasureLongChains(const BenchmarkOptions& options, const std::vector<int>& lengths);

}  // namespace permea

#endif  // PERMEA_TESTS_BENCHMARKS_SAMPLER_LONG_CHAINS_H_
