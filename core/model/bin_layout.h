// Numbers the bins of one model at one length. Stored tallies depend on this numbering.
//
// The axes are the binned quantities, and bins are in the lexicographic order of their slots. In
// general the bins form a box, in which each count runs from 0 to its largest value. With the
// paper's quantities, only those within the simplex v + m + h <= n exist, and two layouts hold more
// than the model's own height:
//
// - Folded, for `full` with nothing fixed. A walk and its mirror image in the interface share a
//   bin, named after the image that ends above: (vertices on the side opposite the endpoint, m,
//   |x|). A bin with h > 0 therefore holds twice the walks that end at x = h. Of a pair that ends
//   in the interface, the image with fewer vertices below names the bin, and the other bins with
//   h = 0 stay empty.
// - Signed, for `full` with b or w fixed. The last axis is the signed distance x.
#ifndef PERMEA_CORE_MODEL_BIN_LAYOUT_H_
#define PERMEA_CORE_MODEL_BIN_LAYOUT_H_

#include <algorithm>
#include <cstdint>
#include <cstdlib>

#include "core/model/model.h"

namespace permea {

class BinLayout {
 public:
  BinLayout(const Model& model, int length);

  int length() const { return length_; }
  int64_t size() const { return size_; }
  bool binned(Slot q) const { return binned_[q]; }
  bool simplex() const { return simplex_; }
  bool folded() const { return simplex_ && axes_ == 3; }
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
    return {walk.below * binned_.below, walk.interface * binned_.interface,
            walk.height * binned_.height};
  }

  // Returns whether these coordinates, with 0 for the quantities that are not binned, name a bin.
  bool Contains(const Counts& bin) const;

  // Requires Contains(bin).
  int64_t Index(const Counts& bin) const;

  // Calls visit(index, coordinates) for every bin, in order of index.
  template <typename Visit>
  void ForEach(Visit visit) const {
    int64_t index = 0;
    for (int first = 0; first <= Largest(Slot::kFirst, 0); ++first) {
      for (int second = 0; second <= Largest(Slot::kSecond, first); ++second) {
        const int top = Largest(Slot::kThird, first + second);
        for (int third = LowestHeight(first, second); third <= top; ++third) {
          visit(index++, Counts{first, second, third});
        }
      }
    }
  }

  // Returns the largest value of a coordinate, when the coordinates before it add up to `taken`.
  int Largest(Slot q, int taken) const {
    return binned_[q] && simplex_ ? length_ - taken : largest_[q];
  }
  int LowestHeight(int below, int inside) const {
    if (!signed_height_) return 0;
    return binned_.below ? -below : inside - length_;
  }

 private:
  int length_;
  PerSlot<bool> binned_;
  Counts largest_;  // 0 for a quantity that is not binned
  int axes_ = 0;
  bool simplex_;
  bool signed_height_;
  HeightRule height_rule_;
  int64_t size_;
};

}  // namespace permea

#endif  // PERMEA_CORE_MODEL_BIN_LAYOUT_H_
