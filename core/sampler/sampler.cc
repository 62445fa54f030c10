#include "core/sampler/sampler.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/check.h"
#include "core/sampler/guide/guide.h"
#include "core/sampler/kernel/kernel.h"

namespace permea {
namespace {

constexpr double kStepsOfFirstUnits = 1e5;
// The roulette evens out the walks of one unit, so it gains from large ones.
constexpr double kStepsOfSmallUnit = 2e7;
// Clearing a unit's sums and adding them to the tallies should be a small part of its cost.
constexpr double kStepsPerSum = 12;

// A bin's sums are kept in the power of two just below its target weight.
int32_t ExponentOf(int32_t importance) { return -importance >> kTickBits; }

}  // namespace

Unit NextUnit(const Guide& guide, uint64_t units_before, uint64_t tours_before,
              std::optional<uint64_t> tour_limit) {
  const Plan& plan = guide.plan();
  double sums = 0;
  for (int length : plan.kept_lengths) sums += static_cast<double>(guide.importance(length).size());
  const double full_size =
      std::max(kStepsOfSmallUnit, kStepsPerSum * sums * ChannelCount(plan.model));
  // Small units would be mostly overhead in a large job, so its first ones are not as small.
  const double first_size = std::max(kStepsOfFirstUnits, full_size / 64);
  const int round = static_cast<int>(std::min<uint64_t>(units_before / plan.batches, 64));
  const double steps = std::min(full_size, std::ldexp(first_size, round));
  auto tours = static_cast<uint64_t>(std::ceil(steps / kWalksPerTour / plan.length));
  if (tour_limit.has_value()) {
    // The last round shares what is left, so that the batches end up even.
    const uint64_t left = *tour_limit - std::min(*tour_limit, tours_before);
    const uint64_t batches_left = plan.batches - units_before % plan.batches;
    tours = std::min(tours, left / batches_left + (left % batches_left != 0));
  }
  return {units_before, tours};
}

std::vector<Tally> EmptyTallies(const Guide& guide) {
  const Plan& plan = guide.plan();
  std::vector<Tally> tallies;
  for (int length : plan.kept_lengths) {
    Tally& tally = tallies.emplace_back(Tally{.length = length});
    for (int32_t importance : guide.importance(length)) {
      tally.exponents.push_back(ExponentOf(importance));
    }
    tally.batches.resize(plan.batches);
    for (Tally::Batch& batch : tally.batches) {
      batch.sums.resize(tally.exponents.size() * ChannelCount(plan.model));
    }
  }
  return tallies;
}

struct Sampler::State {
  explicit State(std::shared_ptr<const Guide> frozen)
      : guide(std::move(frozen)), kernel(*guide), sums(*guide, SampleSums::Ensemble::kModel) {}

  std::shared_ptr<const Guide> guide;
  Kernel kernel;
  SampleSums sums;
  Unit unit;
  uint64_t steps = 0;
};

Sampler::Sampler(std::shared_ptr<const Guide> guide)
    : state_(std::make_unique<State>(std::move(guide))) {}

Sampler::~Sampler() = default;

bool Sampler::Run(const Unit& unit, const StopFlag& stop) {
  RandomStream random(state_->guide->plan(), RandomStream::kProduction, unit.index);
  state_->unit = unit;
  state_->sums.Clear();
  state_->steps = state_->kernel.RunTours(unit.tours, random, state_->sums, stop);
  return !stop;
}

void Sampler::AddTo(std::vector<Tally>& tallies) const {
  const int channels = ChannelCount(state_->guide->plan().model);
  const TickRatios ratios;
  for (Tally& tally : tallies) {
    PERMEA_CHECK(tally.exponents.size() == state_->guide->importance(tally.length).size());
    Tally::Batch& batch = tally.batches[state_->unit.index % tally.batches.size()];
    batch.tours += state_->unit.tours;
    const absl::Span<const double> sums = state_->sums.At(tally.length);
    const std::vector<int32_t>& importance = state_->guide->importance(tally.length);
    for (size_t bin = 0; bin < importance.size(); ++bin) {
      // The stored exponent decides, in case the tally was begun on a machine that rounds
      // otherwise.
      const double scale = ratios(-importance[bin] - tally.exponents[bin] * kTicksPerOctave);
      for (size_t i = bin * channels; i < (bin + 1) * channels; ++i) {
        batch.sums[i] += scale * sums[i];
      }
    }
  }
}

uint64_t Sampler::steps() const { return state_->steps; }

}  // namespace permea
