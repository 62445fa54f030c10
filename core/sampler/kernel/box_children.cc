#include "core/sampler/kernel/box_children.h"

#include "core/model/bin_layout.h"
#include "core/sampler/guide/anticipation.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/sampler/kernel/box_children.cc"
#include "hwy/foreach_target.h"  // must precede the vector code
// clang-format off
#include "core/sampler/kernel/lanes-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace permea::HWY_NAMESPACE {
namespace {

// A turn moves a step's place in Guide::increments() by this much.
constexpr int kTurnPlace = 3 * Guide::kIncrementBits;

// How the counts of walks of the next length give their bins and their carried weights. Both are
// linear in the counts.
class Box {
 public:
  Box(const Guide& guide, const SwarmView& walks)
      : importance_(guide.importance(walks.length + 1).data()),
        reflect_(-HeightOf(guide.plan().model.height_rule(), -1)),
        turn_place_(walks.length > 0 ? kTurnPlace : 0) {
    const Model& model = guide.plan().model;
    const BinLayout layout(model, walks.length + 1);
    first_bin_ = static_cast<int32_t>(layout.Index({}));
    last_bin_ = static_cast<int32_t>(layout.size() - 1);
    for (Slot q : model.Reported()) {
      Counts unit;
      unit[q] = layout.binned(q);
      terms_[q] = {walks.counts[q], guide.increments(walks.length + 1)[q],
                   static_cast<int32_t>(layout.Index(unit)) - first_bin_,
                   guide.carried_weights()[q]};
      if (q != Slot::kHeight && q != Slot::kContacts) stepped_[step_terms_++] = terms_[q];
    }
  }

  // The contacts are those that the step adds. With kKeep, the walks take on the new counts.
  template <bool kKeep>
  HWY_INLINE void Step(const SwarmView& walks, int i, Ints distance, Choice straight, Ints contacts,
                       Ints& bin, Ints& weight) const {
    bin = All(first_bin_);
    weight = Read(walks.weight + i);
    const auto add = [&](const Term& term, Ints count) HWY_ATTR {
      bin += count * All(term.stride);
      weight += count * All(term.carried);
    };
    if (terms_.height.counts != nullptr)
      add(terms_.height, hn::Max(distance, distance * All(reflect_)));
    if (terms_.contacts.counts != nullptr) {
      const Ints count = Read(terms_.contacts.counts + i) + contacts;
      if (kKeep) Write(terms_.contacts.counts + i, count);
      add(terms_.contacts, count);
    }
    for (int k = 0; k < step_terms_; ++k) {
      const Term& term = stepped_[k];
      const Ints place = PlaceOfStep(distance) + hn::IfThenZeroElse(straight, All(turn_place_));
      const Ints count = Counted(term.counts + i, term.increments, place);
      if (kKeep) Write(term.counts + i, count);
      add(term, count);
    }
    // A child that is blocked may have counts that no walk has.
    bin = hn::Min(hn::Max(bin, All(0)), All(last_bin_));
  }

  HWY_INLINE Ints ImportanceOf(Ints bin) const { return LookUp(importance_, bin); }

  // Returns the weight that the guide gives to one more of a quantity, in ticks.
  HWY_INLINE Ints WeightOfOneMore(Slot q, Ints bin, Ints importance) const {
    const Ints carried = All(terms_[q].carried);
    if (terms_[q].stride == 0) return carried;
    return carried + ImportanceOf(hn::Min(bin + All(terms_[q].stride), All(last_bin_))) -
           importance;
  }

 private:
  struct Term {
    int32_t* counts = nullptr;
    int32_t increments = 0;
    int32_t stride = 0;
    int32_t carried = 0;
  };

  const int32_t* importance_;
  int reflect_;  // below the interface, the height is the distance times this
  int turn_place_;
  int32_t first_bin_;  // where all counts are 0
  int32_t last_bin_;
  PerSlot<Term> terms_;
  std::array<Term, kSlotCount> stepped_;
  int step_terms_ = 0;
};

HWY_INLINE Ints KeptContacts(const SwarmView& walks, int i, Ints direction) {
  if (walks.counts.contacts == nullptr) return All(0);
  Ints kept = Read(walks.child_contacts[0] + i);
  if (walks.child_contacts[1] != nullptr) {
    kept = hn::IfThenElse(direction > All(7), Read(walks.child_contacts[1] + i), kept);
  }
  return (kept >> hn::ShiftLeft<2>(direction & All(7))) & All(15);
}

void BlockBeyondWalls(const Model& model, const SwarmView& walks, int32_t* blocked) {
  int32_t falls = 0;
  int32_t rises = 0;
  for (int d = 0; d < model.lattice().directions(); ++d) {
    const int move = model.lattice().Move(d, model.dimension() - 1);
    if (move < 0 && model.wall()) falls |= 1 << d;
    if (move > 0 && model.ceiling().has_value()) rises |= 1 << d;
  }
  const Ints ceiling = All(model.ceiling().value_or(0));
  for (int i = 0; i < walks.size && (falls | rises) != 0; i += LaneCount()) {
    const Ints layer = Read(walks.distance + i);
    Write(blocked + i, Read(blocked + i) | hn::IfThenElseZero(layer == All(0), All(falls)) |
                           hn::IfThenElseZero(layer == ceiling, All(rises)));
  }
}

void WeighInLanes(const Guide& guide, const SwarmView walks, int32_t* blocked) {
  const Box box(guide, walks);
  BlockBeyondWalls(guide.plan().model, walks, blocked);
  for (int rise : {0, -1, 1}) {
    // In the bulk, the three share a column.
    if (rise != 0 && walks.child_surplus[rise + 1] == walks.child_surplus[1]) break;
    for (int i = 0; i < walks.size; i += LaneCount()) {
      const Ints zero = All(0);
      Ints bin = zero;
      Ints weight = zero;
      box.Step<false>(walks, i, Read(walks.distance + i) + All(rise), zero == zero, zero, bin,
                      weight);
      const Ints importance = box.ImportanceOf(bin);
      Write(walks.child_surplus[rise + 1] + i, weight + importance);
      if (rise != 0) continue;
      for (Slot q : {Slot::kContacts, Slot::kTurns}) {
        if (walks.one_more[q] != nullptr)
          Write(walks.one_more[q] + i, box.WeightOfOneMore(q, bin, importance));
      }
    }
  }
}

void CountInLanes(const Guide& guide, const SwarmView walks, int32_t* bins, int32_t* surpluses) {
  const Box box(guide, walks);
  const int bits = DirectionBits(*walks.lattice);
  for (int i = 0; i < walks.size; i += LaneCount()) {
    const Ints direction = LastDirection(walks, i, bits);
    const Ints contacts = KeptContacts(walks, i, direction);
    Ints bin = All(0);
    Ints weight = All(0);
    box.Step<true>(walks, i, Read(walks.distance + i),
                   LastDirection(walks, i, bits, /*steps_back=*/1) == direction, contacts, bin,
                   weight);
    Write(bins + i, bin);
    Write(surpluses + i, weight + box.ImportanceOf(bin) + Read(walks.thinning + i));
  }
}

}  // namespace
}  // namespace permea::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permea {

HWY_EXPORT(WeighInLanes);
HWY_EXPORT(CountInLanes);

void WeighBoxChildren(const Guide& guide, Swarm& swarm, int32_t* blocked) {
  HWY_DYNAMIC_DISPATCH(WeighInLanes)(guide, swarm, blocked);
}

void CountBoxSteps(const Guide& guide, Swarm& swarm, int32_t* bins, int32_t* surpluses) {
  HWY_DYNAMIC_DISPATCH(CountInLanes)(guide, swarm, bins, surpluses);
}

}  // namespace permea
#endif  // HWY_ONCE
