// The chance that a child's prospect gives it, and the gain that goes with that chance.
#if defined(PERMEA_CORE_SAMPLER_KERNEL_ODDS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef PERMEA_CORE_SAMPLER_KERNEL_ODDS_INL_H_
#undef PERMEA_CORE_SAMPLER_KERNEL_ODDS_INL_H_
#else
#define PERMEA_CORE_SAMPLER_KERNEL_ODDS_INL_H_
#endif

#include <array>

#include "core/sampler/kernel/lanes-inl.h"
#include "core/sampler/kernel/roulette.h"

HWY_BEFORE_NAMESPACE();
namespace permea::HWY_NAMESPACE {

constexpr int kChanceBits = 30;
constexpr int32_t kCertain = 1 << kChanceBits;

class Odds {
 public:
  // A child whose prospect is no better than this has no chance.
  static constexpr int32_t kHopeless = -(kChanceBits + 1) * kTicksPerOctave;

  explicit Odds(Edition edition)
      : has_slack_(edition != Edition::kFirst), gain_bits_(Roulette::GainBits(edition)) {}

  // Brings a prospect within the range that the other functions take.
  static HWY_INLINE Ints Bounded(Ints prospect, Choice blocked) {
    const Ints bounded = hn::Min(hn::Max(prospect, All(kHopeless)), All(-kHopeless));
    return hn::IfThenElse(blocked, All(kHopeless), bounded);
  }

  // Returns what to add to the prospects of a walk's children, given the sum of their ratios. Then
  // exactly one survives if that sum is from 0.6 to 1.6, and at least two if it is larger.
  HWY_INLINE Ints Slack(Floats ratios) const {
    constexpr int32_t kLightest = -190;
    constexpr int32_t kHeaviest = 175;
    if (!has_slack_) return All(0);
    const Ints sum = TicksOf(ratios);
    return hn::IfThenElse(sum < All(kHeaviest), hn::Neg(hn::Max(sum, All(kLightest))),
                          hn::Max(All(kTicksPerOctave) - sum, All(0)));
  }

  // Returns the units of gain that bring a prospect nearest to 0, as far as a byte holds them.
  HWY_INLINE Ints GainFor(Ints prospect) const {
    const Ints gain = hn::ShiftRightSame(All(1 << (gain_bits_ - 1)) - prospect, gain_bits_);
    // A walk that nearly always survived could be in every batch, and its gain would pass as exact.
    const Ints least = All(kTicksPerOctave / 4 >> gain_bits_);
    return hn::IfThenZeroElse(gain < least, hn::Min(gain, All(255)));
  }

  // Returns the reciprocal of a gain, in units in which kCertain is 1.
  HWY_INLINE Ints ChanceFor(Ints gain) const {
    const Ints sixteenths = hn::ShiftLeftSame(gain, gain_bits_ - (kTickBits - 4));
    const Ints step = sixteenths & All(15);
    const Ints chance = PickByte<0>(kBytes[0].data(), step) | PickByte<1>(kBytes[1].data(), step) |
                        PickByte<2>(kBytes[2].data(), step) | PickByte<3>(kBytes[3].data(), step);
    return chance >> hn::ShiftRight<4>(sixteenths);
  }

 private:
  // The bytes of kCertain times 2^(-i / 16), from the lowest.
  static constexpr std::array kBytes = [] {
    constexpr double kSixteenth = 0.9576032806985737;
    std::array<std::array<uint8_t, 16>, 4> bytes = {};
    double chance = kCertain;
    for (int i = 0; i < 16; ++i, chance *= kSixteenth) {
      const int32_t rounded = (static_cast<uint32_t>(2 * chance) + 1) / 2;
      for (int byte = 0; byte < 4; ++byte) bytes[byte][i] = rounded >> 8 * byte;
    }
    return bytes;
  }();

  bool has_slack_;
  int gain_bits_;
};

}  // namespace permea::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif  // PERMEA_CORE_SAMPLER_KERNEL_ODDS_INL_H_
