// Permea against the textbook, in variance of ln Z times CPU seconds. Each prints a Markdown table.
#ifndef PERMEA_TESTS_BENCHMARKS_SAMPLER_EFFICIENCY_H_
#define PERMEA_TESTS_BENCHMARKS_SAMPLER_EFFICIENCY_H_

#include <cstdint>
#include <string>

namespace permea {

struct EfficiencyOptions {
  double seconds = 120;  // of CPU, for each sampler and workload
  uint64_t seed = 1;
  int threads = 1;   // workloads that run at once
  std::string only;  // part of a model's title, which a semicolon ends; empty for all
};

void CompareEfficiency(const EfficiencyOptions& options);

// How soon `full` reaches a median error of 0.01, and the textbook's `pulled-localised` 0.02.
void RaceFullModel(const EfficiencyOptions& options);

}  // namespace permea

#endif  // PERMEA_TESTS_BENCHMARKS_SAMPLER_EFFICIENCY_H_
