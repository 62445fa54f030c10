// The importance of every bin at every length, laid out for the kernel.
//
// A bin's importance is the reciprocal of its target weight. A row belongs to a parent's length
// and counts, and its columns are the distance of the child. So all the children of a walk are
// neighbours in memory, even where one of them enters the interface or crosses it. A distance
// that the model does not bin is clamped, and a model that is symmetric stores one side only.
#ifndef PERMEA_CORE_SAMPLER_IMPORTANCE_TABLE_H_
#define PERMEA_CORE_SAMPLER_IMPORTANCE_TABLE_H_

#include <algorithm>
#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "core/model/bin_layout.h"
#include "core/sampler/large_array.h"
#include "core/sampler/ticks.h"
#include "core/sampler/walk.h"

namespace permea {

class ImportanceTable {
 public:
  // Allocates only; every length from 1 must then be filled.
  ImportanceTable(const Model& model, int longest);

  static double Bytes(const Model& model, int longest);

  // `importance` is in ticks, one for each bin. Different lengths may be filled at once.
  void Fill(const BinLayout& layout, absl::Span<const int32_t> importance);

  // The children of a walk are at cell[0], and at cell[up] and cell[-up] after a rise and a fall.
  struct Children {
    const WrappedTicks* cell;
    int64_t up;
  };
  Children ChildrenOf(const Walk& parent) const {
    const int mirror = shape_.symmetric_mask & (parent.distance >> 15);  // all ones, or 0
    const int above = parent.length - parent.below - parent.interface;
    const int below = (parent.below ^ ((parent.below ^ above) & mirror)) & shape_.below_mask;
    const int distance = (parent.distance ^ mirror) - mirror;
    const int column = std::min(std::max(distance, shape_.lowest), shape_.highest);
    return {cells_.data() + Row(parent.length, below, parent.interface & shape_.interface_mask) +
                column,
            mirror | 1};
  }

 private:
  struct Shape {
    explicit Shape(const Model& model);
    // The columns of a row whose parents have `spare` steps that no binned count took, less those
    // that depend on the length alone.
    int Width(int spare) const;

    bool signed_height;
    bool height_binned;
    int symmetric_mask;  // a mask is all ones for yes, and 0 for no
    int below_mask;      // binned?
    int interface_mask;
    int lowest;  // the parent distances that have columns of their own
    int highest;
  };
  struct Level {
    int64_t start;
    int64_t stride;  // of a signed row beyond its Width()
  };

  // Returns the number of cells.
  static int64_t Arrange(const Shape& shape, int longest, std::vector<Level>& levels,
                         std::vector<int64_t>& planes, std::vector<int64_t>& rows);

  // The cell of distance 0.
  int64_t Row(int length, int below, int inside) const {
    const Level& level = levels_[length];
    return level.start + (below + inside) * level.stride - planes_[length - below] -
           rows_[length - below - inside];
  }

  Shape shape_;
  std::vector<Level> levels_;    // by the parent's length
  std::vector<int64_t> planes_;  // by n - v: the cells of the planes of larger v
  std::vector<int64_t> rows_;    // by n - v - m: the cells of this row and the rest of its plane
  LargeArray<WrappedTicks> cells_;
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_IMPORTANCE_TABLE_H_
