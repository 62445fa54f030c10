#include "core/sampler/kernel/sample_sums.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/histogram/tally.h"

namespace permea {
namespace {

// Only a guide that has failed lets a walk get this heavy. The bound keeps the sums finite, and
// passes kSumOfAFailedGuide, so that no answer which rests on such a bin is called reliable.
constexpr int32_t kLargestSurplus = 90 * kTicksPerOctave;

}  // namespace

SampleSums::SampleSums(const Guide& guide, Ensemble ensemble)
    : height_rule_(guide.plan().model.height_rule()),
      sized_(ensemble == Ensemble::kModel && guide.plan().model.sized()),
      sums_(guide.longest() + 1) {
  const Model& model = guide.plan().model;
  const int channels = ensemble == Ensemble::kModel ? ChannelCount(model) : 1;
  for (int n : guide.tallied_lengths()) sums_[n].resize(guide.importance(n).size() * channels);
  if (ensemble == Ensemble::kCarried) return;
  for (Slot q : model.WithRole(Role::kFixed)) {
    const long double octaves =
        static_cast<long double>(guide.carried_weights()[q]) / kTicksPerOctave;
    const long double step = model.fixed_weights()[q] / std::exp2(octaves);
    Fixed& fixed = fixed_.emplace_back(Fixed{q, model.Lowest(q, guide.longest())});
    for (int count = fixed.lowest; count <= model.Largest(q, guide.longest()); ++count) {
      fixed.corrections.push_back(static_cast<double>(std::pow(step, count)));
    }
  }
}

template <size_t FixedCount, bool kSized>
void SampleSums::AddWith(const Swarm& swarm, const int32_t* bins, const int32_t* surpluses,
                         const Sizes* sizes) {
  constexpr size_t kChannels = ChannelCount(FixedCount, kSized);
  double* const sums = sums_[swarm.length].data();
  const PerSlot<int32_t*> columns = swarm.counts;
  for (int walk = 0; walk < swarm.size; ++walk) {
    double weight = ratios_(std::min(surpluses[walk], kLargestSurplus));
    std::array<int, FixedCount> counts;
    for (size_t i = 0; i != FixedCount; ++i) {
      // Only a distance can be negative.
      counts[i] = HeightOf(height_rule_, columns[fixed_[i].slot][walk]);
      weight *= fixed_[i].corrections[counts[i] - fixed_[i].lowest];
    }
    double* sum = sums + bins[walk] * kChannels;
    *sum++ += weight;
    for (int count : counts) *sum++ += weight * count;
    for (size_t i = 0; i != FixedCount; ++i) {
      for (size_t j = i; j != FixedCount; ++j) *sum++ += weight * (int64_t{counts[i]} * counts[j]);
    }
    if constexpr (kSized) {
      const auto [end_to_end, across, gyration] = sizes->Of(walk);
      sum[0] += weight * end_to_end;
      sum[1] += weight * across;
      sum[2] += weight * gyration;
    }
  }
}

void SampleSums::Add(const Swarm& swarm, const int32_t* bins, const int32_t* surpluses,
                     const Sizes* sizes) {
  constexpr std::array kAdders = []<size_t... kIndices>(std::index_sequence<kIndices...>) {
    return std::array{&SampleSums::AddWith<kIndices / 2, kIndices % 2 != 0>...};
  }
  (std::make_index_sequence<2 * (kSlotCount + 1)>());
  (this->*kAdders[2 * fixed_.size() + sized_])(swarm, bins, surpluses, sizes);
}

void SampleSums::Clear() {
  for (std::vector<double>& sums : sums_) std::fill(sums.begin(), sums.end(), 0);
}

}  // namespace permea
