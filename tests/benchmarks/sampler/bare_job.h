// A sampling job on the calling thread, with no service around it.
#ifndef PERMEA_TESTS_BENCHMARKS_SAMPLER_BARE_JOB_H_
#define PERMEA_TESTS_BENCHMARKS_SAMPLER_BARE_JOB_H_

#include <cstdint>
#include <memory>
#include <vector>

#include "core/histogram/tally.h"
#include "core/sampler/planning.h"
#include "core/sampler/sampler.h"
#include "tests/benchmarks/sampler/measurement.h"

namespace permea {

class BareJob {
 public:
  // Learns the guide. The request's budget decides for how long.
  BareJob(const Model& model, const PlanRequest& request);

  // Runs the next unit. Returns false if the limit on tours left none.
  bool Advance();
  // Spreads the longest length over kMeasuredBatches. Requires that no unit has run.
  void MeasureFinely();

  uint64_t units() const { return units_; }
  double cpu_seconds() const { return cpu_seconds_; }
  double learning_seconds() const { return learning_seconds_; }
  const Tally& longest() const { return tallies_.back(); }
  Measurement measurement() const { return {longest(), cpu_seconds_, learning_seconds_, steps_}; }

 private:
  std::optional<uint64_t> tour_limit_;
  std::shared_ptr<const Guide> guide_;
  std::unique_ptr<Sampler> sampler_;
  std::vector<Tally> tallies_;
  uint64_t units_ = 0;
  uint64_t tours_ = 0;
  uint64_t steps_ = 0;
  double cpu_seconds_ = 0;
  double learning_seconds_ = 0;
};

// Runs a job with fine batches until it has used the request's seconds, learning included. A job
// whose learning took them all still runs enough units to have errors.
Measurement MeasureJob(const Model& model, const PlanRequest& request);

}  // namespace permea

#endif  // PERMEA_TESTS_BENCHMARKS_SAMPLER_BARE_JOB_H_
