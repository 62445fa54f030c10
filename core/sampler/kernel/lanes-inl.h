// What the kernel's vector code shares. Highway compiles it once for each instruction set, which
// is why the guard toggles.
#if defined(PERMEA_CORE_SAMPLER_KERNEL_LANES_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef PERMEA_CORE_SAMPLER_KERNEL_LANES_INL_H_
#undef PERMEA_CORE_SAMPLER_KERNEL_LANES_INL_H_
#else
#define PERMEA_CORE_SAMPLER_KERNEL_LANES_INL_H_
#endif

#include "core/sampler/guide/guide.h"
#include "core/sampler/kernel/swarm.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace permea::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// One integer for each of several walks.
using IntTag = hn::CappedTag<int32_t, kMostLanes>;
using Ints = hn::Vec<IntTag>;
using Choice = hn::Mask<IntTag>;

HWY_INLINE int LaneCount() { return static_cast<int>(hn::Lanes(IntTag())); }
HWY_INLINE Ints All(int32_t value) { return hn::Set(IntTag(), value); }
HWY_INLINE Ints Read(const int32_t* rows) { return hn::Load(IntTag(), rows); }
HWY_INLINE void Write(int32_t* rows, Ints values) { hn::Store(values, IntTag(), rows); }
HWY_INLINE Ints LookUp(const int32_t* table, Ints index) {
  return hn::GatherIndex(IntTag(), table, index);
}
// Returns -1 where chosen, and 0 elsewhere.
HWY_INLINE Ints MinusOneIf(Choice choice) { return hn::VecFromMask(IntTag(), choice); }
HWY_INLINE Ints ShiftDown(Ints values, int bits) {
  const hn::RebindToUnsigned<IntTag> u;
  return hn::BitCast(IntTag(), hn::ShiftRightSame(hn::BitCast(u, values), bits));
}

// Returns the entry of a falling, level or rising child.
HWY_INLINE Ints ByRise(int32_t* const* columns, Ints rise, int walk) {
  const Ints level_or_fall =
      hn::IfThenElse(rise < All(0), Read(columns[0] + walk), Read(columns[1] + walk));
  return hn::IfThenElse(rise > All(0), Read(columns[2] + walk), level_or_fall);
}

// Returns the place of a step that does not turn, in one of Guide::increments().
HWY_INLINE Ints PlaceOfStep(Ints distance) {
  static_assert(Guide::kIncrementBits == 4);
  return hn::ShiftLeft<2>(hn::Min(hn::Max(distance + All(1), All(0)), All(2)));
}

// Returns the counts of one slot after a step.
HWY_INLINE Ints Counted(const int32_t* counts, int32_t increments, Ints place) {
  return Read(counts) + ((All(increments) >> place) & All((1 << Guide::kIncrementBits) - 1));
}

}  // namespace permea::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif  // PERMEA_CORE_SAMPLER_KERNEL_LANES_INL_H_
