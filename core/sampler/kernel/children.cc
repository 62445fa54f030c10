#include "core/sampler/kernel/children.h"

#include "core/model/bin_layout.h"
#include "core/sampler/guide/anticipation.h"
#include "core/sampler/kernel/roulette.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/sampler/kernel/children.cc"
#include "hwy/foreach_target.h"  // must precede the vector code
// clang-format off
#include "core/sampler/kernel/lanes-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace permea::HWY_NAMESPACE {
namespace {

// BinLayout::BinOf() and Index() for the folded layout.
class FoldedBins {
 public:
  explicit FoldedBins(const BinLayout& layout) : length_(layout.length()), size_(layout.size()) {}

  HWY_INLINE Ints operator()(Ints below, Ints inside, Ints distance) const {
    const Ints above = All(length_) - below - inside;
    const Choice mirror = hn::ShiftLeft<16>(distance) + above < below;
    const Ints plane = All(length_) - hn::IfThenElse(mirror, above, below);
    // Multiplying by this divides a multiple of 3 by 3, even one that has overflowed.
    const Ints third = All(static_cast<int32_t>(0xaaaaaaab));
    const Ints plane_size = hn::ShiftRight<1>((plane + All(1)) * (plane + All(2)));
    const Ints from_this_plane_on = plane_size * (plane + All(3)) * third;
    const Ints row = hn::ShiftRight<1>(inside * (plane + plane + All(3) - inside));
    return All(size_) - from_this_plane_on + row + hn::Abs(distance);
  }

 private:
  int length_;
  int32_t size_;
};

// The same for the layouts with up to two axes, in which the start of a row is quadratic in its
// number.
class PlaneBins {
 public:
  PlaneBins(const BinLayout& layout, const Model& model) {
    const std::vector<Slot> axes = model.WithRole(Role::kBinned);
    if (!axes.empty()) column_[axes.back()] = -1;
    if (axes.size() == 2) row_[axes.front()] = -1;
    const int n = layout.length();
    reflect_ = layout.signed_height() ? 1 : -HeightOf(model.height_rule(), -1);
    if (!layout.signed_height()) {
      width_ = 2 * n + 3;
      taper_ = 1;
    } else if (layout.binned(Slot::kBelow)) {
      width_ = 2 * n + 4;
    } else {
      width_ = 4 * n + 2;
      taper_ = 2;
      first_ = n;
    }
  }

  HWY_INLINE Ints operator()(Ints below, Ints inside, Ints distance) const {
    const Ints height = hn::Max(distance, distance * All(reflect_));
    const Ints row = (below & All(row_.below)) | (inside & All(row_.interface));
    const Ints column = (below & All(column_.below)) | (inside & All(column_.interface)) |
                        (height & All(column_.height));
    return hn::ShiftRight<1>(row * (All(width_) - row * All(taper_))) + column + All(first_);
  }

 private:
  Counts row_;  // all ones for the quantity on that axis
  Counts column_;
  int reflect_;  // below the interface, the height is the distance times this
  int width_;    // twice the numbers in the formula
  int taper_ = 0;
  int first_ = 0;
};

template <typename Bins>
void WeighWith(const Bins bins, const Guide& guide, Swarm& swarm) {
  const PerSlot<int32_t> carried = guide.carried_weights();
  const bool carries = carried != PerSlot<int32_t>();
  const int reflect = -HeightOf(guide.plan().model.height_rule(), -1);
  const int32_t* importance = guide.importance(swarm.length + 1).data();
  const SwarmView walks = swarm;
  for (int rise = -1; rise <= 1; ++rise) {
    int32_t* const child_bin = swarm.child_bin[rise + 1];
    int32_t* const child_surplus = swarm.child_surplus[rise + 1];
    for (int i = 0; i < walks.size; i += LaneCount()) {
      const Ints distance = Read(walks.distance + i) + All(rise);
      const Ints below = Read(walks.below + i) - MinusOneIf(distance < All(0));
      const Ints inside = Read(walks.interface + i) - MinusOneIf(distance == All(0));
      const Ints bin = bins(below, inside, distance);
      Ints weight = Read(walks.weight + i);
      if (carries) {
        const Ints height = hn::Max(distance, distance * All(reflect));
        weight += below * All(carried.below) + inside * All(carried.interface) +
                  height * All(carried.height);
      }
      Write(child_bin + i, bin);
      Write(child_surplus + i, weight + LookUp(importance, bin));
    }
  }
}

void WeighChildrenInLanes(const Guide& guide, Swarm& swarm) {
  const Model& model = guide.plan().model;
  const BinLayout layout(model, swarm.length + 1);
  if (layout.folded()) return WeighWith(FoldedBins(layout), guide, swarm);
  WeighWith(PlaneBins(layout, model), guide, swarm);
}

template <int Dimension>
void BecomeIn(int flat_axes, const int32_t* chosen, const SwarmView walks, int32_t* bins,
              int32_t* surpluses) {
  for (int i = 0; i < walks.size; i += LaneCount()) {
    const Ints bit = Read(chosen + i);
    Ints direction = All(0);
    Ints gain = All(0);
    Ints distance = All(0);
#pragma GCC unroll 4
    for (int axis = 0; axis < Dimension; ++axis) {
      const Ints forward = MinusOneIf(bit == All(1 << 2 * axis));
      const Ints back = MinusOneIf(bit == All(2 << 2 * axis));
      const Ints gains = ShiftDown(Read(walks.child_gains[axis / 2] + i), axis % 2 * 16);
      direction |= (forward & All(2 * axis)) | (back & All(2 * axis + 1));
      gain |= (forward & gains) | (back & hn::ShiftRight<8>(gains));
      const Ints end = Read(walks.end[axis] + i) - forward + back;
      Write(walks.end[axis] + i, end);
      if (axis >= flat_axes) distance += flat_axes == Dimension - 1 ? end : hn::Abs(end);
    }
    gain = hn::ShiftLeft<Roulette::kGainBits>(gain & All(0xff));
    const Ints rise = distance - Read(walks.distance + i);
    const Ints history = hn::ShiftLeft<DirectionBits(Dimension)>(Read(walks.history + i));
    Write(walks.distance + i, distance);
    Write(walks.below + i, Read(walks.below + i) - MinusOneIf(distance < All(0)));
    Write(walks.interface + i, Read(walks.interface + i) - MinusOneIf(distance == All(0)));
    Write(walks.history + i, (history | direction) & All((1 << HistoryBits(Dimension)) - 1));
    Write(walks.weight + i, Read(walks.weight + i) + gain);
    Write(bins + i, ByRise(walks.child_bin, rise, i));
    Write(surpluses + i, ByRise(walks.child_surplus, rise, i) + gain + Read(walks.thinning + i));
  }
}

void BecomeChildrenInLanes(int flat_axes, const int32_t* chosen, Swarm& swarm, int32_t* bins,
                           int32_t* surpluses) {
  const auto become = std::array{BecomeIn<2>, BecomeIn<3>, BecomeIn<4>}[swarm.dimension - 2];
  become(flat_axes, chosen, swarm, bins, surpluses);
}

}  // namespace
}  // namespace permea::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permea {

HWY_EXPORT(WeighChildrenInLanes);
HWY_EXPORT(BecomeChildrenInLanes);

void WeighChildren(const Guide& guide, Swarm& swarm) {
  HWY_DYNAMIC_DISPATCH(WeighChildrenInLanes)(guide, swarm);
}

void BecomeChildren(const Guide& guide, const int32_t* chosen, Swarm& swarm, int32_t* bins,
                    int32_t* surpluses) {
  const int flat_axes = guide.plan().model.interface_dimension();
  HWY_DYNAMIC_DISPATCH(BecomeChildrenInLanes)(flat_axes, chosen, swarm, bins, surpluses);
  ++swarm.length;
}

}  // namespace permea
#endif  // HWY_ONCE
