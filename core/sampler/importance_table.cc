#include "core/sampler/importance_table.h"

#include <limits>

namespace permea {
namespace {

constexpr int kUnclamped = std::numeric_limits<int16_t>::max();

}  // namespace

ImportanceTable::Shape::Shape(const Model& model) {
  const BinLayout layout(model, 0);
  const bool symmetric = layout.folded() || model.role(Quantity::kBelow) == Role::kOmitted;
  signed_height = layout.signed_height();
  height_binned = layout.binned(Quantity::kHeight);
  symmetric_mask = symmetric ? -1 : 0;
  below_mask = layout.binned(Quantity::kBelow) ? -1 : 0;
  interface_mask = layout.binned(Quantity::kInterface) ? -1 : 0;
  lowest = symmetric ? 0 : signed_height ? -kUnclamped : -kFar;
  highest = height_binned ? kUnclamped : kFar;
}

int ImportanceTable::Shape::Width(int spare) const {
  const int negative = signed_height ? 0 : -lowest;
  return negative + (height_binned ? spare : kFar) + 3;
}

int64_t ImportanceTable::Arrange(const Shape& shape, int longest, std::vector<Level>& levels,
                                 std::vector<int64_t>& planes, std::vector<int64_t>& rows) {
  const bool has_rows = shape.below_mask != 0 || shape.interface_mask != 0;
  const bool has_planes = shape.below_mask != 0 && shape.interface_mask != 0;
  int64_t cells = 0;
  for (int n = 0; n < longest; ++n) {
    rows.push_back(shape.Width(n) + (has_rows && n > 0 ? rows.back() : 0));
    planes.push_back(has_planes && n > 0 ? planes[n - 1] + rows[n - 1] : 0);
    const int64_t stride = shape.signed_height ? n : 0;
    const int64_t columns_before_zero = 1 + (shape.signed_height ? n : -shape.lowest);
    levels.push_back({cells + planes[n] + rows[n] + columns_before_zero, stride});
    cells += planes[n] + rows[n] + stride * (has_rows ? n + 1 : 1);
  }
  return cells;
}

ImportanceTable::ImportanceTable(const Model& model, int longest) : shape_(model) {
  cells_ = LargeArray<WrappedTicks>(Arrange(shape_, longest, levels_, planes_, rows_));
}

double ImportanceTable::Bytes(const Model& model, int longest) {
  std::vector<Level> levels;
  std::vector<int64_t> planes;
  std::vector<int64_t> rows;
  return static_cast<double>(Arrange(Shape(model), longest, levels, planes, rows)) *
         sizeof(WrappedTicks);
}

void ImportanceTable::Fill(const BinLayout& layout, absl::Span<const int32_t> importance) {
  const int n = layout.length() - 1;
  const int first = (shape_.signed_height ? -n : shape_.lowest) - 1;
  for (int below = 0; below <= (n & shape_.below_mask); ++below) {
    for (int inside = 0; inside <= ((n - below) & shape_.interface_mask); ++inside) {
      WrappedTicks* row = cells_.data() + Row(n, below, inside);
      const int last = (shape_.height_binned ? n - below - inside : kFar) + 1;
      for (int distance = first; distance <= last; ++distance) {
        const Counts bin =
            layout.BinOf({below + (distance < 0), inside + (distance == 0), distance});
        // No walk reads the cells that belong to no bin.
        row[distance] = layout.Contains(bin) ? importance[layout.Index(bin)] : 0;
      }
    }
  }
}

}  // namespace permea
