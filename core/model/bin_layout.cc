#include "core/model/bin_layout.h"

#include <algorithm>

namespace permea {
namespace {

// Returns the number of ways for `axes` non-negative integers to sum to at most `total`.
int64_t SimplexSize(int axes, int64_t total) {
  if (axes == 3) return (total + 1) * (total + 2) * (total + 3) / 6;
  if (axes == 2) return (total + 1) * (total + 2) / 2;
  return axes == 1 ? total + 1 : 1;
}

}  // namespace

BinLayout::BinLayout(const Model& model, int length)
    : length_(length),
      simplex_(model.has_simplex_bins() && !model.pivoted()),
      height_rule_(model.height_rule()) {
  for (Slot q : model.WithRole(Role::kBinned)) {
    binned_[q] = true;
    lowest_[q] = model.Lowest(q, length);
    largest_[q] = model.Largest(q, length);
    ++binned_count_;
  }
  if (!simplex_) {
    std::array slots = kSlots;
    std::ranges::sort(slots, {}, [this](Slot q) { return std::pair(binned_[q], q); });
    std::copy(slots.end() - kMostAxes, slots.end(), axes_.begin());
  }
  signed_height_ = model.offers_height_rules() && !folded();
  const int64_t side = length + 1;
  if (!simplex_) {
    size_ = Index(largest_) + 1;
  } else if (!signed_height_) {
    size_ = SimplexSize(binned_count_, length);
  } else {
    size_ = binned_count_ == 2 ? side * side : 2 * side - 1;
  }
}

bool BinLayout::Contains(const Counts& bin) const {
  const auto within = [](int value, Range range) {
    return value >= range.lowest && value <= range.largest;
  };
  for (Slot q : kSlots) {
    if (!binned_[q] && bin[q] != 0) return false;
  }
  const int first = bin[axes_[0]];
  const int second = bin[axes_[1]];
  return within(first, Along(0)) && within(second, Along(1, first)) &&
         within(bin[axes_[2]], Along(2, first, second));
}

int64_t BinLayout::Index(const Counts& bin) const {
  if (signed_height_) {
    // A row of v has n + 1 heights, and a row of m has 2 (n - m) + 1.
    const int64_t row_start =
        bin.below * int64_t{length_ + 1} + bin.interface * int64_t{2 * length_ + 2 - bin.interface};
    return row_start + bin.height - Along(2, bin.below, bin.interface).lowest;
  }
  int64_t index = 0;
  if (!simplex_) {
    for (Slot q : axes_) index = index * (largest_[q] - lowest_[q] + 1) + bin[q] - lowest_[q];
    return index;
  }
  int axes = binned_count_;
  int left = length_;
  for (Slot q : axes_) {
    if (!binned_[q]) continue;
    index += SimplexSize(axes, left) - SimplexSize(axes, left - bin[q]);
    left -= bin[q];
    --axes;
  }
  return index;
}

double BinsAt(const Model& model, const std::vector<int>& lengths) {
  double bins = 0;
  for (int length : lengths) bins += static_cast<double>(BinLayout(model, length).size());
  return bins;
}

}  // namespace permea
