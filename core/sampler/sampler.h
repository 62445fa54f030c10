// Runs flatPERM's production tours, one unit at a time. A unit's samples depend only on the guide
// and the unit.
#ifndef PERMEA_CORE_SAMPLER_SAMPLER_H_
#define PERMEA_CORE_SAMPLER_SAMPLER_H_

#include <cstdint>
#include <memory>
#include <vector>

#include "core/sampler/guide/method.h"

namespace permea {

class Guide;

// These two work as a Method's do.
UnitSizes UnitSizesOf(const Guide& guide);
std::vector<Tally> EmptyTallies(const Guide& guide);

class Sampler final : public UnitRunner {
 public:
  explicit Sampler(std::shared_ptr<const Guide> guide);
  ~Sampler() override;

  bool Run(const Unit& unit, const StopFlag& stop) override;
  void AddTo(std::vector<Tally>& tallies) override;
  uint64_t steps() const override;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_SAMPLER_H_
