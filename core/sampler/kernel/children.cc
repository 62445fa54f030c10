#include "core/sampler/kernel/children.h"

#include "core/lattice/lattices.h"
#include "core/model/bin_layout.h"
#include "core/sampler/guide/anticipation.h"
#include "core/sampler/kernel/box_children.h"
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

// A vectorised BinLayout::BinOf() and Index() for the folded layout.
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

// The bin numbering of a simplex with up to two axes, in which the start of a row is quadratic in
// its number.
class PlaneBins {
 public:
  PlaneBins(const BinLayout& layout, const Model& model) {
    const std::vector<Slot> axes = model.WithRole(Role::kBinned);
    if (!axes.empty()) column_[axes.back()] = -1;
    if (axes.size() == 2) row_[axes.front()] = -1;
    const int n = layout.length();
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

  HWY_INLINE Ints operator()(Ints below, Ints inside, Ints height) const {
    const Ints row = (below & All(row_.below)) | (inside & All(row_.interface));
    const Ints column = (below & All(column_.below)) | (inside & All(column_.interface)) |
                        (height & All(column_.height));
    return hn::ShiftRight<1>(row * (All(width_) - row * All(taper_))) + column + All(first_);
  }

 private:
  Counts row_;  // all ones for the quantity on that axis
  Counts column_;
  int width_;  // twice the numbers in the formula
  int taper_ = 0;
  int first_ = 0;
};

template <typename Bins>
void WeighWith(const Bins bins, const BinLayout& layout, const Guide& guide,
               const SwarmView walks) {
  const PerSlot<int32_t> carried = guide.carried_weights();
  const bool carries = carried != PerSlot<int32_t>();
  // Below the interface, the layout's height is the distance times this.
  const int reflect = layout.folded() || layout.signed_height()
                          ? 1
                          : -HeightOf(guide.plan().model.height_rule(), -1);
  const PerSlot<int32_t> increments = guide.increments(walks.length + 1);
  const int32_t* importance = guide.importance(walks.length + 1).data();
  for (int rise = -1; rise <= 1; ++rise) {
    int32_t* const child_bin = walks.child_bin[rise + 1];
    int32_t* const child_surplus = walks.child_surplus[rise + 1];
    for (int i = 0; i < walks.size; i += LaneCount()) {
      const Ints distance = Read(walks.distance + i) + All(rise);
      const Ints place = PlaceOfStep(distance);
      const Ints below = Counted(walks.counts.below + i, increments.below, place);
      const Ints inside = Counted(walks.counts.interface + i, increments.interface, place);
      const Ints height = hn::Max(distance, distance * All(reflect));
      const Ints bin = bins(below, inside, height);
      Ints weight = Read(walks.weight + i);
      if (carries) {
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
  if (layout.folded()) return WeighWith(FoldedBins(layout), layout, guide, swarm);
  WeighWith(PlaneBins(layout, model), layout, guide, swarm);
}

// Moves the endpoints of some walks. `moves` is -1 for a step in the direction of its index.
// Returns their new distances from the interface, which spans the first `flat_axes` axes.
template <const Lattice& kLattice>
HWY_INLINE Ints MoveEnds(const Ints* moves, int flat_axes, const SwarmView& walks, int i) {
  constexpr int kDirections = kLattice.directions();
  Ints distance = All(0);
#pragma GCC unroll 4
  for (int axis = 0; axis < kLattice.dimension; ++axis) {
    Ints end = Read(walks.end[axis] + i);
#pragma GCC unroll 12
    for (int d = 0; d < kDirections; ++d) {
      if (kLattice.Move(d, axis) > 0) end -= moves[d];
      if (kLattice.Move(d, axis) < 0) end += moves[d];
    }
    Write(walks.end[axis] + i, end);
    if (axis >= flat_axes) distance += flat_axes == kLattice.dimension - 1 ? end : hn::Abs(end);
  }
  return distance;
}

template <const Lattice& kLattice>
void BecomeOn(const Guide& guide, const int32_t* chosen, const SwarmView walks, int32_t* bins,
              int32_t* surpluses) {
  constexpr int kDirections = kLattice.directions();
  constexpr int kDirectionBits = DirectionBits(kLattice);
  constexpr int kHistoryBits = HistoryBits(kLattice);
  const int flat_axes = guide.plan().model.interface_dimension();
  const PerSlot<int32_t> increments = guide.increments(walks.length + 1);
  const int gain_bits = Roulette::GainBits(guide.plan().edition);
  for (int i = 0; i < walks.size; i += LaneCount()) {
    const Ints bit = Read(chosen + i);
    // On Arm, the constructor of a std::array could not inline that of the vectors.
    Ints moves[kDirections];
    Ints direction = All(0);
    Ints gain = All(0);
#pragma GCC unroll 12
    for (int d = 0; d < kDirections; ++d) {
      moves[d] = MinusOneIf(bit == All(1 << d));
      direction |= moves[d] & All(d);
      gain |= moves[d] & ShiftDown(Read(walks.child_gains[d / 4] + i), d % 4 * 8);
    }
    gain = hn::ShiftLeftSame(gain & All(0xff), gain_bits);
    const Ints distance = MoveEnds<kLattice>(moves, flat_axes, walks, i);
    const Ints rise = distance - Read(walks.distance + i);
    const Ints history = hn::ShiftLeft<kDirectionBits>(Read(walks.history + i));
    Write(walks.distance + i, distance);
    Write(walks.history + i, (history | direction) & All((1 << kHistoryBits) - 1));
    Write(walks.weight + i, Read(walks.weight + i) + gain);
    if (walks.in_a_box) continue;
    const Ints place = PlaceOfStep(distance);
    Write(walks.counts.below + i, Counted(walks.counts.below + i, increments.below, place));
    Write(walks.counts.interface + i,
          Counted(walks.counts.interface + i, increments.interface, place));
    Write(bins + i, ByRise(walks.child_bin.data(), rise, i));
    Write(surpluses + i,
          ByRise(walks.child_surplus.data(), rise, i) + gain + Read(walks.thinning + i));
  }
}

void BecomeChildrenInLanes(const Guide& guide, const int32_t* chosen, Swarm& swarm, int32_t* bins,
                           int32_t* surpluses) {
  const auto become =
      ForLattice(*swarm.lattice, []<const Lattice & kLattice>() { return &BecomeOn<kLattice>; });
  become(guide, chosen, swarm, bins, surpluses);
}

}  // namespace
}  // namespace permea::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permea {

HWY_EXPORT(WeighChildrenInLanes);
HWY_EXPORT(BecomeChildrenInLanes);

void WeighChildren(const Guide& guide, Swarm& swarm, int32_t* blocked) {
  if (swarm.in_a_box) return WeighBoxChildren(guide, swarm, blocked);
  HWY_DYNAMIC_DISPATCH(WeighChildrenInLanes)(guide, swarm);
}

void BecomeChildren(const Guide& guide, const int32_t* chosen, Swarm& swarm, int32_t* bins,
                    int32_t* surpluses) {
  HWY_DYNAMIC_DISPATCH(BecomeChildrenInLanes)(guide, chosen, swarm, bins, surpluses);
  if (swarm.in_a_box) CountBoxSteps(guide, swarm, bins, surpluses);
  ++swarm.length;
}

}  // namespace permea
#endif  // HWY_ONCE
