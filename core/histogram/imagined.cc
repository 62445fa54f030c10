// Pool::UnseenSample(), which says where a sample is imagined, and how heavy it is.
#include <cmath>

#include "core/histogram/geometry.h"
#include "core/histogram/pool.h"

namespace permea {
namespace {

// A gap may hide this many independent samples: with fewer, there is a fair chance to see none.
constexpr double kSamplesThatCanHide = 3;

// Returns the binary logarithm of the fixed weights of one walk like this sample.
double LogOfFixedWeights(const Model& model, const UnitSample& sample) {
  double log = 0;
  int channel = 0;
  for (Slot q : model.WithRole(Role::kFixed)) {
    const double weight = model.fixed_weights()[q];
    const double count = sample[++channel];
    if (weight > 0) log += count * std::log2(weight);
  }
  return log;
}

}  // namespace

std::optional<Pool::Imagined> Pool::UnseenSample(int64_t index, const Counts& bin) const {
  if (exact_) return std::nullopt;
  const auto mean_of = [&](int64_t visited) {
    return MeanSample(&sums_[visited * channels_ * variants_], channels_, variants_);
  };
  Exposure exposure = exposures_[index];
  std::optional<UnitSample> sample;
  if (Visited(index)) {
    if (channels_ > 1) sample = SampleWithOtherValue(model_, layout_, bin, mean_of(index));
  } else {
    const std::optional<int64_t> neighbour = VisitedNeighbour(bin);
    if (!neighbour.has_value() || !HoldsWalks(model_, layout_, bin)) return std::nullopt;
    sample = BorrowedSample(model_, layout_, bin, mean_of(*neighbour));
    exposure = ExposureOfGap(index, bin);
  }
  if (!sample.has_value()) return std::nullopt;
  // Where geometry does not know whether such walks exist, the samples may: they have ruled out a
  // count that is less than one walk.
  if (!model_.is_like_the_papers() && exposure.LogOfSample() < LogOfFixedWeights(model_, *sample)) {
    return std::nullopt;
  }
  return Imagined{*sample, exposure};
}

double Pool::Exposure::LogOfSample() const { return exponent - std::log2(mantissa); }

// Dense walks come in families, so one independent sample of them stands for far more walks than
// the guide intended: for the variance of their count, over the count. Walks with one contact more
// are taken to be as easy to miss.
Pool::Exposure Pool::ExposureOfGap(int64_t index, const Counts& bin) const {
  const Exposure& intended = exposures_[index];
  Counts looser = bin;
  --looser.contacts;
  if (!layout_.Contains(looser) || !Visited(layout_.Index(looser))) return intended;
  const double* sums = &sums_[layout_.Index(looser) * channels_ * variants_];
  double relative_variance = 0;
  for (int k = 1; k < variants_; ++k) relative_variance += std::pow(sums[k] / sums[0], 2);
  if (relative_variance == 0) return intended;
  const Exposure& known = exposures_[layout_.Index(looser)];
  int shift = 0;
  const double heavier = std::frexp(kSamplesThatCanHide * relative_variance * sums[0], &shift);
  const Exposure found = {known.mantissa / heavier, known.exponent + shift};
  return found.LogOfSample() > intended.LogOfSample() ? found : intended;
}

std::optional<int64_t> Pool::VisitedNeighbour(const Counts& bin) const {
  // No walk has v = 1 unless it ends there, so the neighbours along v can be two away.
  const auto [slow, middle, fast] = layout_.axes();
  const auto reach = [&](Slot q) { return !layout_.binned(q) ? 0 : q == Slot::kBelow ? 2 : 1; };
  Counts other = bin;
  for (int i = -reach(slow); i <= reach(slow); ++i) {
    other[slow] = bin[slow] + i;
    for (int j = -reach(middle); j <= reach(middle); ++j) {
      other[middle] = bin[middle] + j;
      for (int k = -reach(fast); k <= reach(fast); ++k) {
        other[fast] = bin[fast] + k;
        if (layout_.Contains(other) && Visited(layout_.Index(other))) return layout_.Index(other);
      }
    }
  }
  return std::nullopt;
}

}  // namespace permea
