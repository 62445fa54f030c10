// Runs a job's production tours, one unit at a time.
//
// A unit's samples depend only on the guide and the unit. Tallies therefore have the same bits at
// any thread count, and after any restart, if units are added in the order of their indices.
#ifndef PERMEA_CORE_SAMPLER_SAMPLER_H_
#define PERMEA_CORE_SAMPLER_SAMPLER_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "core/histogram/tally.h"
#include "core/model/stop_flag.h"

namespace permea {

class Guide;

// Tours that run together, in about a second at most. Units are independent.
struct Unit {
  uint64_t index = 0;
  uint64_t tours = 0;
};

// Returns the unit that follows `units_before` units with `tours_before` tours in all. It has no
// tours once the limit is reached. Units visit the batches in turn, and start small so that all
// fill early.
Unit NextUnit(const Guide& guide, uint64_t units_before, uint64_t tours_before,
              std::optional<uint64_t> tour_limit);

// Returns one tally for each kept length, ascending.
std::vector<Tally> EmptyTallies(const Guide& guide);

// Holds the scratch space and the samples of one unit. It can be reused, by one thread at a time.
class Sampler {
 public:
  explicit Sampler(std::shared_ptr<const Guide> guide);
  ~Sampler();

  // Returns false if it was stopped; the unit's samples must then not be added.
  bool Run(const Unit& unit, const StopFlag& stop);

  // Adds the last unit to its batch. `tallies` began as EmptyTallies() of this plan.
  void AddTo(std::vector<Tally>& tallies) const;
  // Returns the steps that the last unit took.
  uint64_t steps() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_SAMPLER_H_
