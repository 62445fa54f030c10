// How much of the density of states of collapse on the square lattice a job finds.
#ifndef PERMEA_TESTS_BENCHMARKS_SAMPLER_DENSE_PHASE_H_
#define PERMEA_TESTS_BENCHMARKS_SAMPLER_DENSE_PHASE_H_

#include <vector>

#include "tests/benchmarks/sampler/table.h"

namespace permea {

// Prints a Markdown table. The focus of u runs from 1 to `largest_weight`.
void MeasureDensePhase(const BenchmarkOptions& options, const std::vector<int>& lengths,
                       double largest_weight);

}  // namespace permea

#endif  // PERMEA_TESTS_BENCHMARKS_SAMPLER_DENSE_PHASE_H_
