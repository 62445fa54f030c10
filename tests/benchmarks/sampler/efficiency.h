// Permea against the textbook, in variance of ln Z times CPU seconds. Each prints a Markdown table.
#ifndef PERMEA_TESTS_BENCHMARKS_SAMPLER_EFFICIENCY_H_
#define PERMEA_TESTS_BENCHMARKS_SAMPLER_EFFICIENCY_H_

#include "tests/benchmarks/sampler/table.h"

namespace permea {

// A row's name is its model and its weights, as in "pulled-localised; 0.5 to 4". With
// `with_points`, a second table has every point of each row's grid.
void CompareEfficiency(const BenchmarkOptions& options, bool with_points);

// How soon `full` reaches a median error of 0.01, and the textbook's `pulled-localised` 0.02.
void RaceFullModel(const BenchmarkOptions& options);

}  // namespace permea

#endif  // PERMEA_TESTS_BENCHMARKS_SAMPLER_EFFICIENCY_H_
