// What the kernel's vector code shares. Highway compiles it once for each instruction set, which
// is why the guard toggles.
#if defined(PERMEA_CORE_SAMPLER_KERNEL_LANES_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef PERMEA_CORE_SAMPLER_KERNEL_LANES_INL_H_
#undef PERMEA_CORE_SAMPLER_KERNEL_LANES_INL_H_
#else
#define PERMEA_CORE_SAMPLER_KERNEL_LANES_INL_H_
#endif

#include <bit>

#include "core/sampler/guide/anticipation.h"
#include "core/sampler/guide/guide.h"
#include "core/sampler/kernel/swarm.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace permea::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// One integer for each of several walks.
using IntTag = hn::CappedTag<int32_t, kMostLanes>;
using Ints = hn::Vec<IntTag>;
using FloatTag = hn::Rebind<float, IntTag>;
using Floats = hn::Vec<FloatTag>;
using Choice = hn::Mask<IntTag>;

HWY_INLINE int LaneCount() { return static_cast<int>(hn::Lanes(IntTag())); }
HWY_INLINE Ints All(int32_t value) { return hn::Set(IntTag(), value); }
HWY_INLINE Ints Read(const int32_t* rows) { return hn::Load(IntTag(), rows); }
HWY_INLINE void Write(int32_t* rows, Ints values) { hn::Store(values, IntTag(), rows); }
HWY_INLINE Ints LookUp(const int32_t* table, Ints index) {
  return hn::GatherIndex(IntTag(), table, index);
}
// Returns the four bytes from each offset on.
HWY_INLINE Ints LookUpBytes(const void* bytes, Ints offset) {
  return hn::GatherOffset(IntTag(), static_cast<const int32_t*>(bytes), offset);
}
// Looks up a table of 16 bytes, far more quickly than LookUp(). The entry becomes the given byte of
// the result, and the others are 0.
template <int kByte>
HWY_INLINE Ints PickByte(const void* table, Ints index) {
  const auto* bytes = static_cast<const uint8_t*>(table);
#if HWY_TARGET == HWY_SCALAR
  return hn::ShiftLeft<8 * kByte>(All(bytes[hn::GetLane(index)]));
#else
  const hn::Repartition<uint8_t, IntTag> d;
  const Ints others = All(static_cast<int32_t>(0x80808080 & ~(0xffu << 8 * kByte)));
  const Ints places = hn::ShiftLeft<8 * kByte>(index) | others;
  return hn::BitCast(IntTag(),
                     hn::TableLookupBytesOr0(hn::LoadDup128(d, bytes), hn::BitCast(d, places)));
#endif
}
// Multiplies by a constant, in the quickest way.
HWY_INLINE Ints Times(Ints values, int factor) {
  const unsigned size = factor < 0 ? -factor : factor;
  if (!std::has_single_bit(size)) return values * All(factor);
  const Ints product = hn::ShiftLeftSame(values, std::countr_zero(size));
  return factor < 0 ? hn::Neg(product) : product;
}
// Returns -1 where chosen, and 0 elsewhere.
HWY_INLINE Ints MinusOneIf(Choice choice) { return hn::VecFromMask(IntTag(), choice); }
HWY_INLINE Ints ShiftDown(Ints values, int bits) {
  const hn::RebindToUnsigned<IntTag> u;
  return hn::BitCast(IntTag(), hn::ShiftRightSame(hn::BitCast(u, values), bits));
}

HWY_INLINE Ints PieceOf(Ints words, const Surroundings::Piece& piece) {
  const Ints wanted = words & All(piece.mask);
  return hn::ShiftLeftSame(wanted, piece.rotation) | ShiftDown(wanted, -piece.rotation & 31);
}

HWY_INLINE Floats ToFloats(Ints values) { return hn::ConvertTo(FloatTag(), values); }

// Within an octave, the bits of a float are a chord of the exponential. A parabola mends that, so
// these two are good to a tick or two. Ratios lie between 2^-120 and 2^120.
constexpr int kMantissaBits = 23;
constexpr int32_t kBitsOfOne = 127 << kMantissaBits;
HWY_INLINE Ints SagOfChord(Ints ticks) {
  const Ints fraction = ticks & All(kTicksPerOctave - 1);
  return fraction * (All(44 * kTicksPerOctave) - fraction * All(44));
}
HWY_INLINE Floats RatioOf(Ints ticks) {
  const Ints chord = hn::ShiftLeft<kMantissaBits - kTickBits>(ticks) + All(kBitsOfOne);
  return hn::BitCast(FloatTag(), chord - SagOfChord(ticks));
}
HWY_INLINE Ints TicksOf(Floats ratio) {
  const Ints chord = hn::BitCast(IntTag(), ratio) - All(kBitsOfOne);
  const Ints sag = SagOfChord(hn::ShiftRight<kMantissaBits - kTickBits>(chord));
  return hn::ShiftRight<kMantissaBits - kTickBits>(chord + sag);
}

// Returns the lowest bits of the walks' histories, as they were some steps ago.
HWY_INLINE Ints LastDirection(const SwarmView& walks, int i, int bits, int steps_back = 0) {
  return hn::ShiftRightSame(Read(walks.history + i), steps_back * bits) & All((1 << bits) - 1);
}

// A value for the children that fall, stay level and rise.
struct ByLayer {
  Ints fall;
  Ints level;
  Ints rise;
};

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
