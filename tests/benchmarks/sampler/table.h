// What the benchmarks' tables share: their options, their headings, and measuring rows in parallel.
#ifndef PERMEA_TESTS_BENCHMARKS_SAMPLER_TABLE_H_
#define PERMEA_TESTS_BENCHMARKS_SAMPLER_TABLE_H_

#include <atomic>
#include <cstdint>
#include <string>
#include <thread>
#include <type_traits>
#include <vector>

namespace permea {

struct BenchmarkOptions {
  // Returns whether the row of this name is to be measured.
  bool Wants(const std::string& row_name) const;

  double seconds = 120;  // of CPU, for each sampler and workload
  uint64_t seed = 1;
  int threads = 1;                // workloads that run at once
  std::vector<std::string> only;  // parts of the names of rows; empty for all rows
};

// Prints the first two lines of a Markdown table.
void PrintHeading(const std::vector<std::string>& columns);

// Returns measure(workload) for each of the workloads, in their order.
template <typename Workload, typename Measure>
auto MeasureEach(const std::vector<Workload>& workloads, const BenchmarkOptions& options,
                 Measure measure) {
  std::vector<std::invoke_result_t<Measure, const Workload&>> results(workloads.size());
  std::atomic<size_t> next = 0;
  std::vector<std::jthread> threads;
  threads.reserve(options.threads);
  for (int i = 0; i < options.threads; ++i) {
    threads.emplace_back([&] {
      for (size_t k = next++; k < workloads.size(); k = next++) results[k] = measure(workloads[k]);
    });
  }
  threads.clear();
  return results;
}

}  // namespace permea

#endif  // PERMEA_TESTS_BENCHMARKS_SAMPLER_TABLE_H_
