#include "core/sampler/sampler.h"

#include <algorithm>
#include <utility>

#include "core/sampler/guide/guide.h"
#include "core/sampler/kernel/kernel.h"

namespace permea {
namespace {

constexpr double kStepsOfFirstUnits = 1e5;
// The roulette evens out the walks of one unit, so it gains from large ones.
constexpr double kStepsOfSmallUnit = 2e7;
// Clearing a unit's sums and adding them to the tallies should be a small part of its cost.
constexpr double kStepsPerSum = 12;

}  // namespace

UnitSizes UnitSizesOf(const Guide& guide) {
  const Plan& plan = guide.plan();
  double sums = 0;
  for (int length : plan.kept_lengths) sums += static_cast<double>(guide.importance(length).size());
  const double full_size =
      std::max(kStepsOfSmallUnit, kStepsPerSum * sums * ChannelCount(plan.model));
  // Small units would be mostly overhead in a large job, so its first ones are not as small.
  const double first_size = std::max(kStepsOfFirstUnits, full_size / 64);
  return {plan.batches, first_size / kWalksPerTour / plan.length,
          full_size / kWalksPerTour / plan.length};
}

std::vector<Tally> EmptyTallies(const Guide& guide) {
  const Plan& plan = guide.plan();
  std::vector<Tally> tallies;
  tallies.reserve(plan.kept_lengths.size());
  for (int length : plan.kept_lengths) {
    tallies.push_back(EmptyTally(plan.model, length, plan.batches, guide.importance(length)));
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

void Sampler::AddTo(std::vector<Tally>& tallies) {
  const Guide& guide = *state_->guide;
  const int channels = ChannelCount(guide.plan().model);
  for (Tally& tally : tallies) {
    AddSamples(state_->unit, state_->sums.At(tally.length).data(), channels,
               guide.importance(tally.length), tally);
  }
}

uint64_t Sampler::steps() const { return state_->steps; }

}  // namespace permea
