// What a sampler delivered for its CPU time, and the figure of merit that follows.
#ifndef PERMEA_TESTS_BENCHMARKS_SAMPLER_MEASUREMENT_H_
#define PERMEA_TESTS_BENCHMARKS_SAMPLER_MEASUREMENT_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "core/histogram/histogram.h"
#include "core/histogram/tally.h"
#include "core/model/focus.h"

namespace permea {

// So many batches give each variance to 13%, if their tails are light.
inline constexpr int kMeasuredBatches = 128;

struct Measurement {
  Tally tally;             // at the longest length
  double cpu_seconds = 0;  // all that the sampler is charged for
  double learning_seconds = 0;
  uint64_t steps = 0;  // after learning

  double nanoseconds_per_step() const { return 1e9 * (cpu_seconds - learning_seconds) / steps; }
};

double ThreadSeconds();

// Gives every binned weight this range, or its default focus if there is none.
Focus FocusOn(const Model& model, const std::optional<WeightRange>& range);

// Six values of each binned weight, evenly spaced in the logarithm.
std::vector<Weights> GridOver(const Model& model, const Focus& focus);

struct Scatter {
  double log_z = 0;
  // Each filled batch's part of the variance of ln Z.
  std::vector<double> parts;

  double variance() const;
};

// From the batches alone, with none of the product's reweighting. For a model with one or two
// binned quantities, other than `full`.
Scatter ScatterAt(const Model& model, const Tally& tally, const Weights& weights);
// Returns the relative error of a bin's count, or nothing if the bin has no sample.
std::optional<double> RelativeErrorOfBin(const Tally& tally, int64_t bin);

// Variance of ln Z times CPU seconds at each point of a grid, averaged over independent runs.
class Merit {
 public:
  Merit(const Model& model, std::vector<Weights> grid)
      : model_(model), grid_(std::move(grid)), parts_(grid_.size()), log_z_(grid_.size()) {}

  void Add(const Measurement& run);

  double At(size_t point) const;
  // Of the first run.
  Estimate LogZ(size_t point) const { return log_z_[point]; }
  // The logarithm of the geometric mean over these points, with its jackknife error.
  Estimate LogMean(size_t first, size_t count) const;
  Estimate LogMean() const { return LogMean(0, grid_.size()); }

 private:
  Model model_;
  std::vector<Weights> grid_;
  int runs_ = 0;
  std::vector<std::vector<double>> parts_;  // [point][batch of any run], times the run's seconds
  std::vector<Estimate> log_z_;
};

}  // namespace permea

#endif  // PERMEA_TESTS_BENCHMARKS_SAMPLER_MEASUREMENT_H_
