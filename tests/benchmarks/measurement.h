// What a sampler delivered for its CPU time, and the figure of merit that follows.
#ifndef PERMEA_TESTS_BENCHMARKS_MEASUREMENT_H_
#define PERMEA_TESTS_BENCHMARKS_MEASUREMENT_H_

#include <cstdint>
#include <vector>

#include "core/histogram/histogram.h"
#include "core/histogram/tally.h"
#include "core/model/focus.h"

namespace permea {

// So many batches give each variance to 13%.
inline constexpr int kMeasuredBatches = 128;

struct Measurement {
  Tally tally;             // at the longest length
  double cpu_seconds = 0;  // all that the sampler is charged for
  double learning_seconds = 0;
  uint64_t steps = 0;  // after learning

  double nanoseconds_per_step() const { return 1e9 * (cpu_seconds - learning_seconds) / steps; }
};

double ThreadSeconds();

// Six values of each binned weight, evenly spaced in the logarithm.
std::vector<Weights> GridOver(const Model& model, const Focus& focus);

// ln Z and its standard error from the scatter of the batches, with none of the product's
// reweighting. For a model with one or two binned quantities, other than `full`.
Estimate LogZ(const Model& model, const Tally& tally, const Weights& weights);

}  // namespace permea

#endif  // PERMEA_TESTS_BENCHMARKS_MEASUREMENT_H_
