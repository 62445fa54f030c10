// What it costs a walk to stray from an interface that binds it.
//
// A walk that has often been in the interface counts mostly at weights that bind it there. It must
// then come back, and each layer between makes that less likely by a factor e^-kappa. The vertices
// of a bound walk thin out as e^(-2 kappa z), so its own counts give kappa on each side. Half of
// that is used, since a walk of a few hundred steps is seldom so surely bound.
#if defined(PERMEA_CORE_SAMPLER_KERNEL_BINDING_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef PERMEA_CORE_SAMPLER_KERNEL_BINDING_INL_H_
#undef PERMEA_CORE_SAMPLER_KERNEL_BINDING_INL_H_
#else
#define PERMEA_CORE_SAMPLER_KERNEL_BINDING_INL_H_
#endif

#include <cmath>

#include "core/sampler/kernel/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace permea::HWY_NAMESPACE {

class Binding {
 public:
  // Where the height has a weight, the targets of its bins take this role.
  Binding(const Model& model, int length)
      : acts_(model.counts(Slot::kInterface) && !model.counts(Slot::kHeight)),
        counts_sides_(model.counts(Slot::kBelow)),
        halvings_(model.wall() ? 0 : 1),
        root_of_length_(static_cast<int>(std::sqrt(length))) {}

  // Takes from the surpluses what the children lose.
  HWY_INLINE void TakeLosses(const SwarmView& walks, int i, ByLayer& surpluses) const {
    if (!acts_) return;
    const Ints inside = Read(walks.counts.interface + i);
    const Ints outside = All(walks.length) - inside;
    const Ints below =
        counts_sides_ ? Read(walks.counts.below + i) : hn::ShiftRightSame(outside, halvings_);
    // A free walk, too, is in the interface up to about the root of its length times.
    const Ints visits = hn::Max(inside - All(root_of_length_), All(0));
    const Ints upwards = Kappa(visits, counts_sides_ ? outside - below : below);
    const Ints downwards = Kappa(visits, below);
    const Ints usual = hn::Min(hn::Min(upwards, downwards) * All(root_of_length_), All(kUsualLoss));
    const auto loss = [&](int rise) HWY_ATTR {
      const Ints layer = Read(walks.distance + i) + All(rise);
      return hn::Min(hn::Max(layer * upwards, hn::Neg(layer) * downwards), All(kLargestLoss)) -
             usual;
    };
    surpluses = {surpluses.fall - loss(-1), surpluses.level - loss(0), surpluses.rise - loss(1)};
  }

 private:
  // A walk that has strayed still counts at its own length.
  static constexpr int kLargestLoss = 3 * kTicksPerOctave;
  // This is given back, so that bound walks keep their share of the effort.
  static constexpr int kUsualLoss = kTicksPerOctave / 2;

  static HWY_INLINE Ints Kappa(Ints visits, Ints on_that_side) {
    const Ints side = hn::Max(on_that_side, All(0)) + All(4);
    return hn::ShiftRight<2>(TicksOf(ToFloats(side + visits)) - TicksOf(ToFloats(side)));
  }

  bool acts_;
  bool counts_sides_;
  int halvings_;  // of the vertices outside the interface, to give those on one side
  int root_of_length_;
};

}  // namespace permea::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif  // PERMEA_CORE_SAMPLER_KERNEL_BINDING_INL_H_
