// What measuring the sizes of walks adds to the time of a step.
#ifndef PERMEA_TESTS_BENCHMARKS_SAMPLER_SIZE_COST_H_
#define PERMEA_TESTS_BENCHMARKS_SAMPLER_SIZE_COST_H_

#include "tests/benchmarks/sampler/table.h"

namespace permea {

// Prints a Markdown table. A row is named by its model and length, as in "polymer vary=u; 256". Its
// two jobs share the seconds.
void MeasureSizeCost(const BenchmarkOptions& options);

}  // namespace permea

#endif  // PERMEA_TESTS_BENCHMARKS_SAMPLER_SIZE_COST_H_
