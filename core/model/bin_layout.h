// Numbers the bins of one model at one length. Stored tallies depend on this numbering.
//
// The axes are the binned quantities, and bins are in the lexicographic order of their slots. In
// general the bins form a box, in which each count runs from its lowest to its largest value. With
// the paper's quantities, only those within the simplex v + m + h <= n exist, and two layouts hold
// more than the model's own height:
//
// - Folded, for `full` with nothing fixed. A walk and its mirror image in the interface share a
//   bin, named after the image that ends above: (vertices on the side opposite the endpoint, m,
//   |x|). A bin with h > 0 therefore holds twice the walks that end at x = h. Of a pair that ends
//   in the interface, the image with fewer vertices below names the bin, and the other bins with
//   h = 0 stay empty.
// - Signed, for `full` with b or w fixed. The last axis is the signed distance x.
//
// A model that is sampled by pivots has a box, which for long walks ends far below m = n.
#ifndef PERMEA_CORE_MODEL_BIN_LAYOUT_H_
#define PERMEA_CORE_MODEL_BIN_LAYOUT_H_

#include <array>
#include <cstdint>
#include <cstdlib>
#include <utility>
#include <vector>

#include "core/model/model.h"

namespace permea {

class BinLayout {
 public:
  BinLayout(const Model& model, int length);

  int length() const { return length_; }
  int64_t size() const { return size_; }
  bool binned(Slot q) const { return binned_[q]; }
  bool simplex() const { return simplex_; }
  bool folded() const { return simplex_ && binned_count_ == 3; }
  bool signed_height() const { return signed_height_; }

  // Returns the coordinates of the bin that holds a walk. In place of a height, `walk` has the
  // signed distance x. Quantities that are not binned become 0.
  Counts BinOf(Counts walk) const {
    if (folded()) {
      const int above = length_ - walk.below - walk.interface;
      const bool mirror = walk.height < 0 || (walk.height == 0 && above < walk.below);
      return {mirror ? above : walk.below, walk.interface, std::abs(walk.height)};
    }
    if (!signed_height_) walk.height = HeightOf(height_rule_, walk.height);
    for (Slot q : kSlots) walk[q] *= binned_[q];
    return walk;
  }

  // Returns whether these coordinates, with 0 for the quantities that are not binned, name a bin.
  bool Contains(const Counts& bin) const;

  // Requires Contains(bin).
  int64_t Index(const Counts& bin) const;

  // Bins are ordered by these three slots, among which are all that are binned. In a box, the
  // binned ones come last.
  const std::array<Slot, kMostAxes>& axes() const { return axes_; }

  struct Range {
    int lowest;
    int largest;
    int size() const { return largest - lowest + 1; }
  };
  // Returns the values on one of axes(), given those on the axes before it.
  Range Along(int axis, int first = 0, int second = 0) const {
    const Slot q = axes_[axis];
    if (!simplex_ || !binned_[q]) return {lowest_[q], largest_[q]};
    const int lowest = binned_.below ? -first : second - length_;
    return {signed_height_ && q == Slot::kHeight ? lowest : 0, length_ - first - second};
  }

  // Calls visit(index, coordinates) for every bin, in order of index.
  template <typename Visit>
  void ForEach(Visit visit) const {
    int64_t index = 0;
    Counts bin;
    int& first = bin[axes_[0]];
    int& second = bin[axes_[1]];
    int& third = bin[axes_[2]];
    for (first = Along(0).lowest; first <= Along(0).largest; ++first) {
      for (second = Along(1, first).lowest; second <= Along(1, first).largest; ++second) {
        const Range row = Along(2, first, second);
        for (third = row.lowest; third <= row.largest; ++third) visit(index++, std::as_const(bin));
      }
    }
  }

 private:
  int length_;
  PerSlot<bool> binned_;
  // These two are 0 for a quantity that is not binned.
  Counts lowest_;
  Counts largest_;
  int binned_count_ = 0;
  std::array<Slot, kMostAxes> axes_ = {Slot::kBelow, Slot::kInterface, Slot::kHeight};
  bool simplex_;
  bool signed_height_;
  HeightRule height_rule_;
  int64_t size_;
};

// Returns the number of bins at all of these lengths.
double BinsAt(const Model& model, const std::vector<int>& lengths);

}  // namespace permea

#endif  // PERMEA_CORE_MODEL_BIN_LAYOUT_H_
