// Runs a whole sampling job on the calling thread.
#ifndef PERMEA_TESTS_STATISTICS_SIMULATE_H_
#define PERMEA_TESTS_STATISTICS_SIMULATE_H_

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "core/histogram/tally.h"
#include "core/model/focus.h"
#include "core/model/model.h"
#include "core/sampler/guide/plan.h"
#include "core/sampler/sampler.h"

namespace permea {

struct Simulation {
  int length = 0;
  uint64_t tours = 0;
  uint64_t seed = 1;
  std::map<std::string, WeightRange> focus;
  std::vector<int> shorter_lengths;
  // Short walks test the edition of long ones. The release's pins hold the other.
  Edition edition = Edition::kSecond;
};

std::shared_ptr<const Guide> LearnGuide(const Model& model, const Simulation& job);

// A tally for each kept length, ascending. Runs with different numbers share no random numbers, so
// one guide can serve many independent runs; run 0 is the job's own.
std::vector<Tally> RunTours(const std::shared_ptr<const Guide>& guide, uint64_t tours,
                            uint64_t run = 0);

// A whole job of the model's method, for the tally at the job's own length.
Tally Simulate(const Model& model, const Simulation& job);

}  // namespace permea

#endif  // PERMEA_TESTS_STATISTICS_SIMULATE_H_
