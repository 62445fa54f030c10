// Pool::Unfold(), which turns the stored layout into the bins of one height rule.
#include <algorithm>
#include <cmath>
#include <deque>
#include <functional>
#include <limits>
#include <tuple>

#include "core/histogram/pool.h"
#include "core/histogram/unseen.h"

namespace permea {
namespace {

// In fewer tours, a walk that nearly always survives can look as if it always does.
constexpr double kToursThatShowExactness = 256;
// So many bins of a failed guide together count as one sample.
constexpr double kMostBinsInAnAnswer = 1e6;

// Calls visit(counts, share) for each bin under the rule that takes a share of a stored bin.
template <typename Visit>
void ForEachImage(const BinLayout& layout, HeightRule rule, const Counts& bin, Visit visit) {
  const auto visit_at = [&](int below, int distance, double share) {
    if (rule == HeightRule::kAbove && distance < 0) return;
    visit(Counts{below, bin.interface, HeightOf(rule, distance), bin.contacts, bin.turns}, share);
  };
  if (layout.folded()) {
    visit_at(bin.below, bin.height, 0.5);
    visit_at(layout.length() - bin.below - bin.interface, -bin.height, 0.5);
  } else {
    visit_at(bin.below, bin.height, 1);
  }
}

// What a stored bin gives to an unfolded one: these sums times mantissa 2^exponent.
struct Image {
  Counts counts;
  int exponent;
  double mantissa;
  const double* sums;  // as in Pool, or a UnitSample if it is unseen
  bool unseen;
};

bool Precedes(const Image& a, const Image& b) {
  const auto ordered = [](const Counts& bin) {
    return std::tie(bin.below, bin.interface, bin.height, bin.contacts, bin.turns);
  };
  return ordered(a.counts) < ordered(b.counts);
}

// Appends the sums of one unfolded bin to the histogram.
Histogram::Bin Merge(absl::Span<const Image> images, double tours, Histogram& histogram) {
  const int variants = histogram.lanes;
  const int pooled_variants = variants - 1;
  int exponent = std::numeric_limits<int>::min();
  for (const Image& image : images) exponent = std::max(exponent, image.exponent);
  double weight = 0;
  for (const Image& image : images) {
    weight += std::ldexp(image.mantissa, image.exponent - exponent) * image.sums[0];
  }
  exponent += std::ilogb(weight) + 1;

  const int size = histogram.channels * variants;
  histogram.sums.resize(histogram.sums.size() + size);
  double* sums = &histogram.sums[histogram.sums.size() - size];
  double variance = 0;  // if samples were independent
  Unseen unseen;
  for (const Image& image : images) {
    const double sample = std::ldexp(image.mantissa, image.exponent - exponent);
    for (int channel = 0; channel < histogram.channels; ++channel) {
      const double* from = image.sums + channel * (image.unseen ? 1 : pooled_variants);
      double* to = sums + channel * variants;
      to[variants - 1] += sample * from[0];
      if (image.unseen) continue;
      to[0] += sample * from[0];
      for (int variant = 1; variant < pooled_variants; ++variant)
        to[variant] += sample * (from[0] + from[variant]);
    }
    if (image.unseen) unseen.Add({1, 1}, static_cast<float>(sample));
    if (image.unseen || histogram.exact) continue;
    const double count = sample * image.sums[0];
    const auto differs = [](double change) { return change != 0; };
    if (image.sums[0] > kSumOfAFailedGuide && histogram.model.is_polymer()) {
      variance += kMostBinsInAnAnswer * count * count;
    } else if (std::any_of(image.sums + 1, image.sums + pooled_variants, differs)) {
      variance += count * sample;
    } else if (tours < kToursThatShowExactness) {
      variance += count * count / tours;
    }
  }
  return {images.front().counts, exponent,
          variance > 0 ? sums[0] * sums[0] / variance : std::numeric_limits<double>::infinity(),
          unseen};
}

// Returns the runs of sorted images that fall in one unfolded bin.
std::vector<absl::Span<const Image>> RunsOf(const std::vector<Image>& images) {
  std::vector<absl::Span<const Image>> runs;
  for (size_t begin = 0, end = 0; begin < images.size(); begin = end) {
    while (end < images.size() && images[end].counts == images[begin].counts) ++end;
    runs.emplace_back(&images[begin], end - begin);
  }
  return runs;
}

}  // namespace

Histogram Pool::Unfold(HeightRule rule) const {
  Histogram histogram = {
      .model = model_, .length = layout_.length(), .exact = exact_, .channels = channels_};
  if (empty()) return histogram;
  histogram.lanes = variants_ + 1;
  double squares = 0;
  for (double tours : batch_tours_) squares += tours * tours;
  histogram.filled_batches = tours_ * tours_ / squares;

  std::vector<Image> images;
  std::deque<UnitSample> unseen;
  layout_.ForEach([&](int64_t index, const Counts& bin) {
    const auto add = [&](const double* sums, bool is_unseen, int exponent, double divisor) {
      ForEachImage(layout_, rule, bin, [&](const Counts& counts, double share) {
        images.push_back({counts, exponent, share / divisor, sums, is_unseen});
      });
    };
    const Exposure& exposure = exposures_[index];
    if (Visited(index)) {
      add(&sums_[index * channels_ * variants_], false, exposure.exponent, exposure.mantissa);
    }
    if (const std::optional<Imagined> found = UnseenSample(index, bin)) {
      if (unseen.empty() || unseen.back() != found->sample) unseen.push_back(found->sample);
      add(unseen.back().data(), true, found->exposure.exponent, found->exposure.mantissa);
    }
  });
  std::stable_sort(images.begin(), images.end(), Precedes);

  const std::vector<absl::Span<const Image>> runs = RunsOf(images);
  histogram.sums.reserve(runs.size() * channels_ * histogram.lanes);
  for (bool gaps : {false, true}) {
    for (absl::Span<const Image> run : runs) {
      if (std::all_of(run.begin(), run.end(), std::mem_fn(&Image::unseen)) != gaps) continue;
      (gaps ? histogram.gaps : histogram.bins).push_back(Merge(run, tours_, histogram));
    }
  }
  if (model_.pivoted()) FinishFractions(histogram);
  return histogram;
}

}  // namespace permea
