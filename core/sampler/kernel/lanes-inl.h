// What the kernel's vector code shares. Highway compiles it once for each instruction set, which
// is why the guard toggles.
#if defined(PERMEA_CORE_SAMPLER_KERNEL_LANES_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef PERMEA_CORE_SAMPLER_KERNEL_LANES_INL_H_
#undef PERMEA_CORE_SAMPLER_KERNEL_LANES_INL_H_
#else
#define PERMEA_CORE_SAMPLER_KERNEL_LANES_INL_H_
#endif

#include "core/sampler/guide/anticipation.h"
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
HWY_INLINE Ints ByRise(const std::array<int32_t*, 3>& columns, Ints rise, int walk) {
  const Ints level_or_fall =
      hn::IfThenElse(rise < All(0), Read(columns[0] + walk), Read(columns[1] + walk));
  return hn::IfThenElse(rise > All(0), Read(columns[2] + walk), level_or_fall);
}

// Returns whether a step in this direction would repeat the walk's last one.
template <const Lattice& kLattice>
HWY_INLINE Choice GoesStraight(const SwarmView& walks, Ints direction, int walk) {
  constexpr int kLastDirection = (1 << DirectionBits(kLattice)) - 1;
  return (Read(walks.history + walk) & All(kLastDirection)) == direction;
}

}  // namespace permea::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif  // PERMEA_CORE_SAMPLER_KERNEL_LANES_INL_H_
