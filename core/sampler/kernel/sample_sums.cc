#include "core/sampler/kernel/sample_sums.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/histogram/tally.h"

namespace permea {

SampleSums::SampleSums(const Guide& guide, Ensemble ensemble)
    : height_rule_(guide.plan().model.height_rule()), sums_(guide.longest() + 1) {
  const Model& model = guide.plan().model;
  const int channels = ensemble == Ensemble::kModel ? ChannelCount(model) : 1;
  for (int n : guide.tallied_lengths()) sums_[n].resize(guide.importance(n).size() * channels);
  if (ensemble == Ensemble::kCarried) return;
  for (Slot q : model.WithRole(Role::kFixed)) {
    const long double octaves =
        static_cast<long double>(guide.carried_weights()[q]) / kTicksPerOctave;
    const long double step = model.fixed_weights()[q] / std::exp2(octaves);
    Fixed& fixed = fixed_.emplace_back(Fixed{q});
    for (int count = 0; count <= model.quantity(q).Largest(guide.longest()); ++count) {
      fixed.corrections.push_back(static_cast<double>(std::pow(step, count)));
    }
  }
}

template <size_t FixedCount>
void SampleSums::AddWith(const Swarm& swarm, const int32_t* bins, const int32_t* surpluses) {
  constexpr size_t kChannels = 1 + FixedCount + FixedCount * (FixedCount + 1) / 2;
  double* const sums = sums_[swarm.length].data();
  const PerSlot<int32_t*> columns = swarm.counts;
  for (int walk = 0; walk < swarm.size; ++walk) {
    double weight = ratios_(surpluses[walk]);
    std::array<int, FixedCount> counts;
    for (size_t i = 0; i != FixedCount; ++i) {
      // Only a distance can be negative.
      counts[i] = HeightOf(height_rule_, columns[fixed_[i].slot][walk]);
      weight *= fixed_[i].corrections[counts[i]];
    }
    double* sum = sums + bins[walk] * kChannels;
    *sum++ += weight;
    for (int count : counts) *sum++ += weight * count;
    for (size_t i = 0; i != FixedCount; ++i) {
      for (size_t j = i; j != FixedCount; ++j) *sum++ += weight * (counts[i] * counts[j]);
    }
  }
}

void SampleSums::Add(const Swarm& swarm, const int32_t* bins, const int32_t* surpluses) {
  constexpr std::array kAdders = {&SampleSums::AddWith<0>, &SampleSums::AddWith<1>,
                                  &SampleSums::AddWith<2>, &SampleSums::AddWith<3>};
  (this->*kAdders[fixed_.size()])(swarm, bins, surpluses);
}

void SampleSums::Clear() {
  for (std::vector<double>& sums : sums_) std::fill(sums.begin(), sums.end(), 0);
}

}  // namespace permea
