#include "core/sampler/sample_sums.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/histogram/tally.h"

namespace permea {
namespace {

int Dot(const Counts& a, const Counts& b) {
  return a.below * b.below + a.interface * b.interface + a.height * b.height;
}

// The number of the bin in each row whose last coordinate is 0.
std::vector<int64_t> RowStarts(const BinLayout& layout, const Counts& strides, int64_t first_bin) {
  const int n = layout.length();
  std::vector<int64_t> starts(Dot(strides, {n, n, n}) + 1);
  for (int below = 0; below <= (strides.below != 0 ? n : 0); ++below) {
    for (int inside = 0; inside <= (strides.interface != 0 ? n - below : 0); ++inside) {
      const Counts row = {below, inside, 0};
      starts[Dot(strides, row)] = first_bin + layout.Index(row);
    }
  }
  return starts;
}

}  // namespace

SampleSums::SampleSums(const Guide& guide, Ensemble ensemble)
    : height_rule_(guide.plan().model.height_rule()) {
  const Model& model = guide.plan().model;
  const int longest = guide.longest();
  const BinLayout shape(model, longest);
  folded_ = shape.folded();
  height_slope_ = shape.signed_height() ? 1 : -HeightOf(height_rule_, -1);
  if (ensemble == Ensemble::kModel) {
    channels_ = ChannelCount(model);
    for (Quantity q : model.WithRole(Role::kFixed)) {
      const long double step =
          model.fixed_weights()[q] /
          std::exp2(static_cast<long double>(guide.carried_weights()[q]) / kTicksPerOctave);
      Fixed& fixed = fixed_.emplace_back(Fixed{q});
      for (int count = 0; count <= longest; ++count)
        fixed.corrections.push_back(std::pow(step, count));
    }
  }

  std::vector<Quantity> axes = model.WithRole(Role::kBinned);
  if (!axes.empty()) {
    last_axis_[axes.back()] = 1;
    axes.pop_back();
  }
  if (!axes.empty()) row_strides_[axes.back()] = 1;
  if (axes.size() == 2) row_strides_[axes.front()] = longest + 1;

  rows_.resize(longest + 1);
  first_bins_.push_back(0);
  for (int n = 0; n <= longest; ++n) {
    const BinLayout layout(model, n);
    if (guide.tallied(n)) rows_[n] = RowStarts(layout, row_strides_, first_bins_.back());
    first_bins_.push_back(first_bins_.back() + (guide.tallied(n) ? layout.size() : 0));
  }
  sums_ = LargeArray<double>(first_bins_.back() * channels_);
  Clear();
}

// The same as BinLayout::BinOf() and Index(), but with no branch that depends on the walk.
template <bool kFolded>
inline int64_t SampleSums::BinNumber(const Walk& walk) const {
  const std::vector<int64_t>& rows = rows_[walk.length];
  if constexpr (kFolded) {
    const int above = walk.length - walk.below - walk.interface;
    const int mirror = (2 * kLongestWalk * walk.distance + above - walk.below) >> 31;
    const int opposite = walk.below ^ ((walk.below ^ above) & mirror);
    return rows[opposite * row_strides_.below + walk.interface] + std::abs(walk.distance);
  }
  const int height = std::max<int>(walk.distance, walk.distance * height_slope_);
  return rows[walk.below * row_strides_.below + walk.interface * row_strides_.interface] +
         Dot(last_axis_, {walk.below, walk.interface, height});
}

// Adding straight away would wait for each bin in turn, since any two samples may share one.
template <bool kFolded>
void SampleSums::Locate(absl::Span<const Sample> samples, double** targets) const {
  for (const Sample& sample : samples) {
    *targets = sums_.data() + BinNumber<kFolded>(sample.walk) * channels_;
    __builtin_prefetch(*targets++);
  }
}

inline void SampleSums::AddMoments(const Sample& sample, double* sum) const {
  const Walk& walk = sample.walk;
  const Counts counts = {walk.below, walk.interface, HeightOf(height_rule_, walk.distance)};
  double weight = ratios_(sample.surplus);
  for (const Fixed& fixed : fixed_) weight *= fixed.corrections[counts[fixed.quantity]];
  *sum++ += weight;
  for (const Fixed& fixed : fixed_) *sum++ += weight * counts[fixed.quantity];
  for (auto first = fixed_.begin(); first != fixed_.end(); ++first) {
    for (auto second = first; second != fixed_.end(); ++second) {
      *sum++ += weight * (counts[first->quantity] * counts[second->quantity]);
    }
  }
}

void SampleSums::Add(absl::Span<const Sample> samples) {
  std::array<double*, 128> targets;
  while (!samples.empty()) {
    const absl::Span<const Sample> some = samples.subspan(0, targets.size());
    samples.remove_prefix(some.size());
    folded_ ? Locate<true>(some, targets.data()) : Locate<false>(some, targets.data());
    if (fixed_.empty()) {
      for (size_t i = 0; i < some.size(); ++i) *targets[i] += ratios_(some[i].surplus);
    } else {
      for (size_t i = 0; i < some.size(); ++i) AddMoments(some[i], targets[i]);
    }
  }
}

void SampleSums::Clear() { std::fill_n(sums_.data(), sums_.span().size(), 0); }

absl::Span<const double> SampleSums::At(int length) const {
  return sums_.span().subspan(first_bins_[length] * channels_,
                              (first_bins_[length + 1] - first_bins_[length]) * channels_);
}

}  // namespace permea
