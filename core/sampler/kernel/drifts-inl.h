// A walk's drift is its endpoint less the mean of its recent vertices. A walk that has come far
// from those is less hindered by them, which no pattern of a few sites can show.
#if defined(PERMEA_CORE_SAMPLER_KERNEL_DRIFTS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef PERMEA_CORE_SAMPLER_KERNEL_DRIFTS_INL_H_
#undef PERMEA_CORE_SAMPLER_KERNEL_DRIFTS_INL_H_
#else
#define PERMEA_CORE_SAMPLER_KERNEL_DRIFTS_INL_H_
#endif

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "core/sampler/kernel/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace permea::HWY_NAMESPACE {

template <const Lattice& kLattice>
class Drifts {
 public:
  explicit Drifts(int length) {
    const double steps = std::min(1 + length / 2, 1 << kMemoryBits);
    const double swelling = kLattice.dimension == 2 ? std::sqrt(steps) : 1.5;
    const double usual_square = 0.8 * kSquaredBond * steps * swelling;
    floor_ = static_cast<int>(0.3 * usual_square);
    usual_bits_ = std::bit_cast<int32_t>(static_cast<float>(floor_ + usual_square));
  }

  // Takes in the last steps of some walks. Returns what After() needs.
  HWY_INLINE Ints Advance(const SwarmView& walks, int i) const {
    const Ints last = LastDirection(walks, i, DirectionBits(kLattice));
    const Ints place = hn::ShiftLeft<1>(hn::AndNot(All(1), last));
    const Ints reversed = MinusOneIf(hn::TestBit(last, All(1)));
    Ints square = All(floor_ + kSquaredBond);
#pragma GCC unroll 4
    for (int axis = 0; axis < kLattice.dimension; ++axis) {
      const Ints forward = hn::ShiftRight<28>(All(walks.length > 0 ? kForward[axis] : 0) << place);
      const Ints bond = hn::ShiftLeft<kBits>((forward ^ reversed) - reversed);
      Ints drift = Read(walks.drift[axis] + i) + bond;
      drift -= hn::ShiftRight<kMemoryBits>(drift + All(1 << (kMemoryBits - 1)));
      Write(walks.drift[axis] + i, drift);
      square += Times(drift * drift, kLattice.squared_units[axis]);
    }
    return square;
  }

  // Returns the square of the drift after one more step, over its usual value, roughly in ticks.
  HWY_INLINE Ints After(const SwarmView& walks, int i, Ints square, int direction) const {
#pragma GCC unroll 4
    for (int axis = 0; axis < kLattice.dimension; ++axis) {
      const int factor = kBonds[direction][axis] * kLattice.squared_units[axis] * (2 << kBits);
      if (factor != 0) square += Times(Read(walks.drift[axis] + i), factor);
    }
    const Ints bits = hn::BitCast(IntTag(), ToFloats(square));
    return hn::ShiftRight<kMantissaBits - kTickBits>(bits - All(usual_bits_));
  }

 private:
  // The weight of a vertex in the mean falls by a factor e in 2^kMemoryBits steps.
  static constexpr int kMemoryBits = 3;
  // Drifts are along the axes of Lattice::Place(), in units of 2^-kBits.
  static constexpr int kBits = 5;
  static constexpr int kSquaredBond = kLattice.SquaredBond() << 2 * kBits;
  static constexpr std::array kBonds = [] {
    std::array<Site, kMostDirections> bonds = {};
    for (int d = 0; d < kLattice.directions(); ++d) bonds[d] = kLattice.Bond(d);
    return bonds;
  }();
  // For each axis, the parts of the forward bonds, in four bits each from the top.
  static constexpr Site kForward = [] {
    Site words = {};
    for (int d = 0; d < kLattice.directions(); d += 2) {
      for (int axis = 0; axis < kLattice.dimension; ++axis) {
        words[axis] |= (kBonds[d][axis] & 15) << (28 - 2 * d);
      }
    }
    return words;
  }();

  int floor_;  // is added to the square, so that its logarithm is smooth near 0
  int32_t usual_bits_;
};

}  // namespace permea::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif  // PERMEA_CORE_SAMPLER_KERNEL_DRIFTS_INL_H_
