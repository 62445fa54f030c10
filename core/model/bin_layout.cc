#include "core/model/bin_layout.h"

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
    : length_(length), simplex_(model.has_simplex_bins()), height_rule_(model.height_rule()) {
  for (Slot q : model.WithRole(Role::kBinned)) {
    binned_[q] = true;
    largest_[q] = model.quantity(q).Largest(length);
    ++axes_;
  }
  signed_height_ = model.offers_height_rules() && !folded();
  const int64_t side = length + 1;
  if (!simplex_) {
    size_ = Index(largest_) + 1;
  } else if (!signed_height_) {
    size_ = SimplexSize(axes_, length);
  } else {
    size_ = axes_ == 2 ? side * side : 2 * side - 1;
  }
}

bool BinLayout::Contains(const Counts& bin) const {
  const auto [first, second, third] = bin;
  return first >= 0 && first <= Largest(Slot::kFirst, 0) && second >= 0 &&
         second <= Largest(Slot::kSecond, first) && third >= LowestHeight(first, second) &&
         third <= Largest(Slot::kThird, first + second);
}

int64_t BinLayout::Index(const Counts& bin) const {
  if (signed_height_) {
    // A row of v has n + 1 heights, and a row of m has 2 (n - m) + 1.
    const int64_t row_start =
        bin.below * int64_t{length_ + 1} + bin.interface * int64_t{2 * length_ + 2 - bin.interface};
    return row_start + bin.height - LowestHeight(bin.below, bin.interface);
  }
  int64_t index = 0;
  if (!simplex_) {
    for (Slot q : kSlots) index = index * (largest_[q] + 1) + bin[q];
    return index;
  }
  int axes = axes_;
  int left = length_;
  for (Slot q : kSlots) {
    if (!binned_[q]) continue;
    index += SimplexSize(axes, left) - SimplexSize(axes, left - bin[q]);
    left -= bin[q];
    --axes;
  }
  return index;
}

}  // namespace permea
