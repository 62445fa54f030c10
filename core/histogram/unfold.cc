// Pool::Unfold(): from the stored layout to the bins of one height rule.
#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

#include "core/histogram/geometry.h"
#include "core/histogram/pool.h"

namespace permea {
namespace {

// Calls visit(counts, share) for each bin under the rule that takes a share of a stored bin.
template <typename Visit>
void ForEachImage(const BinLayout& layout, HeightRule rule, const Counts& bin, Visit visit) {
  const auto visit_at = [&](int below, int distance, double share) {
    if (rule == HeightRule::kAbove && distance < 0) return;
    visit(Counts{below, bin.interface, HeightOf(rule, distance)}, share);
  };
  if (layout.folded()) {
    visit_at(bin.below, bin.height, 0.5);
    visit_at(layout.length() - bin.below - bin.interface, -bin.height, 0.5);
  } else {
    visit_at(bin.below, bin.height, 1);
  }
}

// What a stored bin gives to an unfolded one: its sums times mantissa 2^exponent.
struct Image {
  Counts counts;
  int exponent;
  double mantissa;
  const double* sums;
};

bool Precedes(const Image& a, const Image& b) {
  return std::tie(a.counts.below, a.counts.interface, a.counts.height) <
         std::tie(b.counts.below, b.counts.interface, b.counts.height);
}

void AppendBin(absl::Span<const Image> images, Histogram& histogram) {
  const int lanes = histogram.lanes;
  const int size = histogram.channels * lanes;
  int exponent = std::numeric_limits<int>::min();
  for (const Image& image : images) exponent = std::max(exponent, image.exponent);
  double count = 0;
  for (const Image& image : images) {
    count += std::ldexp(image.mantissa, image.exponent - exponent) * image.sums[0];
  }
  int excess = 0;
  count = std::frexp(count, &excess);
  exponent += excess;

  histogram.sums.resize(histogram.sums.size() + size);
  double* sums = &histogram.sums[histogram.sums.size() - size];
  double variance = 0;  // if samples were independent
  for (const Image& image : images) {
    const double sample = std::ldexp(image.mantissa, image.exponent - exponent);
    for (int i = 0; i < size; ++i) sums[i] += sample * image.sums[i];
    const auto differs = [](double change) { return change != 0; };
    if (std::any_of(image.sums + 1, image.sums + lanes, differs)) {
      variance += sample * sample * image.sums[0];
    }
  }
  for (double* row = sums; row < sums + size; row += lanes) {
    for (int lane = 1; lane < lanes; ++lane) row[lane] += row[0];
  }
  const double samples =
      variance > 0 ? count * count / variance : std::numeric_limits<double>::infinity();
  histogram.bins.push_back({images.front().counts, exponent, samples});
}

}  // namespace

Histogram Pool::Unfold(HeightRule rule) const {
  Histogram histogram = {
      .model = model_, .length = layout_.length(), .exact = exact_, .channels = channels_};
  if (empty()) return histogram;
  histogram.lanes = lanes_;
  double squares = 0;
  for (double tours : batch_tours_) squares += tours * tours;
  histogram.filled_batches = tours_ * tours_ / squares;

  std::vector<Image> images;
  layout_.ForEach([&](int64_t index, const Counts& bin) {
    const Exposure& exposure = exposures_[index];
    if (Visited(index)) {
      ForEachImage(layout_, rule, bin, [&](const Counts& counts, double share) {
        images.push_back({counts, exposure.exponent, share / exposure.mantissa,
                          &sums_[index * channels_ * lanes_]});
      });
    } else if (!exact_ && HoldsWalks(model_, layout_, bin) && BesideVisited(bin)) {
      ForEachImage(layout_, rule, bin, [&](const Counts& counts, double share) {
        histogram.gaps.push_back(
            {counts, exposure.exponent + std::log2(share / exposure.mantissa)});
      });
    }
  });

  std::stable_sort(images.begin(), images.end(), Precedes);
  size_t bins = 0;
  for (size_t i = 0; i < images.size(); ++i) bins += i == 0 || Precedes(images[i - 1], images[i]);
  histogram.bins.reserve(bins);
  histogram.sums.reserve(bins * channels_ * lanes_);
  for (size_t begin = 0, end = 0; begin < images.size(); begin = end) {
    while (end < images.size() && images[end].counts == images[begin].counts) ++end;
    AppendBin(absl::MakeConstSpan(&images[begin], end - begin), histogram);
  }
  return histogram;
}

bool Pool::BesideVisited(const Counts& bin) const {
  // No walk has v = 1 unless it ends there, so the neighbours along v can be two away.
  for (int below = bin.below - 2; below <= bin.below + 2; ++below) {
    for (int inside = bin.interface - 1; inside <= bin.interface + 1; ++inside) {
      for (int height = bin.height - 1; height <= bin.height + 1; ++height) {
        const Counts other = {below, inside, height};
        if (layout_.Contains(other) && Visited(layout_.Index(other))) return true;
      }
    }
  }
  return false;
}

}  // namespace permea
