// The arithmetic of the rows of pieces.h. It is compiled once for each instruction set, and a row
// is one vector wherever vectors are wide enough.
#if defined(PERMEA_CORE_SAMPLER_PIVOT_ROWS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef PERMEA_CORE_SAMPLER_PIVOT_ROWS_INL_H_
#undef PERMEA_CORE_SAMPLER_PIVOT_ROWS_INL_H_
#else
#define PERMEA_CORE_SAMPLER_PIVOT_ROWS_INL_H_
#endif

#include <algorithm>

#include "core/sampler/pivot/pieces.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace permea::HWY_NAMESPACE {

// Placed(frame, row) takes a motion or a reach from the frame at the end of a motion to that at its
// start. Hull() gives the reach of two sets together, and Overlap() says whether they may meet.
#if HWY_MAX_BYTES >= 32

namespace hn = hwy::HWY_NAMESPACE;
using RowTag = hn::FixedTag<int32_t, kRowSize>;
using Row = hn::Vec<RowTag>;

HWY_INLINE Row ReadRow(const StoredRow& row) { return hn::LoadU(RowTag(), row.data()); }
HWY_INLINE void WriteRow(Row row, StoredRow& stored) { hn::StoreU(row, RowTag(), stored.data()); }

HWY_INLINE Row Placed(Row frame, Row row) {
  const Row entries = frame & hn::Set(RowTag(), kRowSize - 1);
  return frame - entries + hn::TableLookupLanes(row, hn::IndicesFromVec(RowTag(), entries));
}

HWY_INLINE Row Hull(Row one, Row other) { return hn::Max(one, other); }

HWY_INLINE bool Overlap(Row one, Row other) {
  return hn::AllFalse(RowTag(), one + hn::Reverse2(RowTag(), other) < hn::Zero(RowTag()));
}

#else

using Row = StoredRow;

HWY_INLINE Row ReadRow(const StoredRow& row) { return row; }
HWY_INLINE void WriteRow(const Row& row, StoredRow& stored) { stored = row; }

HWY_INLINE Row Placed(const Row& frame, const Row& row) {
  Row placed;
#pragma GCC unroll 8
  for (int i = 0; i < kRowSize; ++i) placed[i] = (frame[i] & -kRowSize) + row[frame[i] & 7];
  return placed;
}

HWY_INLINE Row Hull(Row one, const Row& other) {
  for (int i = 0; i < kRowSize; ++i) one[i] = std::max(one[i], other[i]);
  return one;
}

HWY_INLINE bool Overlap(const Row& one, const Row& other) {
  int32_t signs = 0;
#pragma GCC unroll 8
  for (int i = 0; i < kRowSize; ++i) signs |= one[i] + other[i ^ 1];
  return signs >= 0;
}

#endif

}  // namespace permea::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif  // PERMEA_CORE_SAMPLER_PIVOT_ROWS_INL_H_
