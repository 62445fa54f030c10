#include "core/sampler/kernel/foresight.h"

#include "core/lattice/lattices.h"
#include "core/sampler/guide/anticipation.h"
#include "core/sampler/guide/promises.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/sampler/kernel/foresight.cc"
#include "hwy/foreach_target.h"  // must precede the vector code
// clang-format off
#include "core/sampler/kernel/binding-inl.h"
#include "core/sampler/kernel/drifts-inl.h"
#include "core/sampler/kernel/lanes-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace permea::HWY_NAMESPACE {
namespace {

// Returns one of the four signed bytes of each lane.
HWY_INLINE Ints ByteOf(Ints words, int byte) {
  return hn::ShiftRight<24>(hn::ShiftLeftSame(words, 24 - 8 * byte));
}

// Returns the value of the child in this direction. The interface spans the first `flat_axes` axes.
template <const Lattice& kLattice>
HWY_INLINE Ints ValueOfChild(const ByLayer& values, const SwarmView& walks, int flat_axes,
                             int direction, int walk) {
  constexpr int kLayerAxis = kLattice.dimension - 1;
  constexpr bool kMayLackSides = kLattice.IsHypercubic() && kLattice.dimension > 2;
  const int axis = direction / 2;
  if (!kMayLackSides || axis == 0 || axis < flat_axes || flat_axes == kLayerAxis) {
    const int move = kLattice.Move(direction, kLayerAxis);
    return move < 0 ? values.fall : move == 0 ? values.level : values.rise;
  }
  const Ints outwards = Times(Read(walks.end[axis] + walk), kLattice.Move(direction, axis));
  return hn::IfThenElse(outwards < All(0), values.fall, values.rise);
}

HWY_INLINE Ints OneIfAbove(Ints values, int bound) {
  return hn::Neg(MinusOneIf(values > All(bound)));
}

// Contacts and turns have a class for each quarter of an octave of their weight.
HWY_INLINE Ints ClassOfWeight(Ints weight, int class_of_one) {
  constexpr int kBits = kTickBits - 2;
  const Ints steps = hn::ShiftRight<kBits>(weight + All(1 << (kBits - 1)));
  return hn::Min(hn::Max(steps + All(class_of_one), All(0)), All(kPromiseClasses - 1));
}

// Other walks are classed by what they gain if they fall, stay level or rise. Eight classes are for
// a steady force, four for a layer that holds a walk, and four for one beside such a layer.
HWY_INLINE Ints ClassOfSlope(const ByLayer& surpluses) {
  const auto& [fall, level, rise] = surpluses;
  const Ints force = hn::ShiftRight<1>(rise - fall);
  const Ints hold = level - hn::ShiftRight<1>(rise + fall);
  Ints steady = All(0);
  for (int bound : {-350, -160, -45, 45, 160, 350, 700}) steady += OneIfAbove(force, bound);
  const Ints held = All(8) + OneIfAbove(hold, 260) + OneIfAbove(hold, 480) + OneIfAbove(hold, 800);
  const Ints beside = All(12) + OneIfAbove(hold, -200) + hn::ShiftLeft<1>(OneIfAbove(force, 0));
  return hn::IfThenElse(hold > All(80), held, hn::IfThenElse(hold < All(-40), beside, steady));
}

HWY_INLINE Ints CountContacts(const SwarmView& walks, int i, const Surroundings& surroundings,
                              int direction) {
  const hn::RebindToUnsigned<IntTag> u;
  Ints count = All(0);
  for (int word = 0; word < surroundings.words; ++word) {
    const int32_t mask = surroundings.contacts[word][direction];
    if (mask == 0) continue;
    const Ints partners = Read(walks.surroundings[word] + i) & All(mask);
    count += hn::BitCast(IntTag(), hn::PopulationCount(hn::BitCast(u, partners)));
  }
  return count;
}

// Reads a table that has a signed byte for each direction in each row, four of them at once.
template <int kDirections>
class Row {
 public:
  HWY_INLINE Row(const int8_t* table, Ints start) {
#pragma GCC unroll 3
    for (int d = 0; d < kDirections; d += 4) words_[d / 4] = LookUpBytes(table + d, start);
  }
  HWY_INLINE Ints operator[](int d) const { return ByteOf(words_[d / 4], d % 4); }

 private:
  // On Arm, the constructor of a std::array could not inline that of the vectors.
  Ints words_[(kDirections + 3) / 4];
};

template <const Lattice& kLattice>
class Foresight {
 public:
  Foresight(const Guide& guide, const SwarmView& walks, const Reasons* reasons)
      : model_(guide.plan().model), guide_(guide), walks_(walks), reasons_(reasons) {}

  // These three set the prospects of the walks from `i` on, in the three kinds of guide.
  HWY_INLINE void ByAnticipation(int i) const {
    const Row<kDirections> anticipation(anticipation_, RecentSteps(i, HistoryBits(kLattice)));
#pragma GCC unroll 12
    for (int d = 0; d < kDirections; ++d) {
      Write(walks_.child_prospect[d] + i,
            ValueOfChild<kLattice>(SurplusesOf(i), walks_, flat_axes_, d, i) +
                hn::ShiftLeft<kAnticipationBits>(anticipation[d]));
    }
  }

  HWY_INLINE void ByRecentSteps(int i) const {
    const Outlook outlook = OutlookOf(i);
    const Ints first_entry = outlook.first_entry + RecentSteps(i, kRecentSteps * kDirectionBits);
    const Row<kDirections> entries(promises_, first_entry);
    const Row<kDirections> anticipation(anticipation_, RecentSteps(i, HistoryBits(kLattice)));
#pragma GCC unroll 12
    for (int d = 0; d < kDirections; ++d) {
      // The drift tells a part of what the anticipation does, so that counts for 14 / 16.
      const Ints known = Times(entries[d], 1 << kPromiseBits) + Times(anticipation[d], 14);
      SetProspect(i, d, outlook, first_entry + All(d), known);
    }
  }

  HWY_INLINE void ByPatterns(int i) const {
    const Surroundings& surroundings = guide_.surroundings();
    const Outlook outlook = OutlookOf(i);
#pragma GCC unroll 12
    for (int d = 0; d < kDirections; ++d) {
      Ints entry = outlook.first_entry + All(d << surroundings.pattern_bits);
      for (const Surroundings::Piece& piece : surroundings.patterns[d]) {
        entry |= PieceOf(Read(walks_.surroundings[piece.word] + i), piece);
      }
      SetProspect(i, d, outlook, entry,
                  Times(ByteOf(LookUpBytes(promises_, entry), 0), 1 << kPromiseBits));
    }
    if (walks_.counts.contacts != nullptr) AddContacts(i);
  }

 private:
  static constexpr int kDirections = kLattice.directions();
  static constexpr int kDirectionBits = DirectionBits(kLattice);

  // What the children of a walk have in common.
  struct Outlook {
    Ints first_entry;  // of its class
    Ints factor;
    Ints square;        // of the drift
    ByLayer surpluses;  // less what the binding takes
  };

  HWY_INLINE Ints RecentSteps(int i, int bits) const {
    return hn::ShiftLeft<kDirectionBits>(LastDirection(walks_, i, bits));
  }

  HWY_INLINE ByLayer SurplusesOf(int i) const {
    const auto& [fall, level, rise] = walks_.child_surplus;
    return {Read(fall + i), Read(level + i), Read(rise + i)};
  }

  HWY_INLINE Outlook OutlookOf(int i) const {
    Outlook outlook = {All(0), All(0), drifts_.Advance(walks_, i), SurplusesOf(i)};
    binding_.TakeLosses(walks_, i, outlook.surpluses);
    Ints kind = All(0);
    if (walks_.one_more.contacts != nullptr) {
      kind = ClassOfWeight(Read(walks_.one_more.contacts + i), 4);
    } else if (walks_.one_more.turns != nullptr) {
      kind = ClassOfWeight(Read(walks_.one_more.turns + i), 12);
    } else {
      kind = ClassOfSlope(outlook.surpluses);
    }
    outlook.first_entry = kind * All(class_size_);
    outlook.factor = ByteOf(PickByte<0>(promises_ + kPromiseClasses * class_size_, kind), 0);
    return outlook;
  }

  HWY_INLINE void SetProspect(int i, int d, const Outlook& outlook, Ints entry, Ints known) const {
    const Ints drift = drifts_.After(walks_, i, outlook.square, d);
    // A walk with no future still counts at its own length, and must not be too rare there.
    const Ints promise = hn::Max(known + hn::ShiftRight<kFactorBits>(drift * outlook.factor),
                                 All(-3 * kTicksPerOctave));
    Ints prospect = ValueOfChild<kLattice>(outlook.surpluses, walks_, flat_axes_, d, i) + promise;
    if (walks_.one_more.turns != nullptr && walks_.length > 0) {
      const Choice straight = LastDirection(walks_, i, kDirectionBits) == All(d);
      prospect += hn::IfThenZeroElse(straight, Read(walks_.one_more.turns + i));
    }
    Write(walks_.child_prospect[d] + i, prospect);
    if (reasons_ == nullptr) return;
    Write(reasons_[d].entry + i, entry);
    Write(reasons_[d].drift + i, drift);
    Write(reasons_[d].promise + i, promise);
  }

  HWY_INLINE void AddContacts(int i) const {
    Ints words[] = {All(0), All(0)};
#pragma GCC unroll 12
    for (int d = 0; d < kDirections; ++d) {
      const Ints contacts = polar_ ? All(0) : CountContacts(walks_, i, guide_.surroundings(), d);
      int32_t* const prospect = walks_.child_prospect[d] + i;
      const Ints gain = contacts * Read(walks_.one_more.contacts + i);
      Write(prospect, Read(prospect) + hn::Max(gain, All(least_gain_of_contacts_)));
      words[d / 8] |= hn::ShiftLeftSame(contacts, d % 8 * 4);
    }
    for (int d = 0; d < kDirections; d += 8) Write(walks_.child_contacts[d / 8] + i, words[d / 8]);
  }

  const Model& model_;
  const Guide& guide_;
  const SwarmView walks_;
  const Reasons* const reasons_;
  const int flat_axes_ = model_.interface_dimension();
  const bool polar_ = model_.sequence().IsPolar(walks_.length + 1);
  // Only the first contact of a step is weighed by the true targets. Where those fall steeply, the
  // guess for the others must not rule the child out.
  const int32_t least_gain_of_contacts_ =
      model_.role(Slot::kContacts) == Role::kBinned ? -12 * kTicksPerOctave : INT32_MIN;
  const int8_t* const anticipation_ = guide_.anticipation();
  const int8_t* const promises_ = guide_.promises().data();
  const int class_size_ = EntriesInAClass(guide_.promises());
  const Binding binding_{model_, walks_.length};
  const Drifts<kLattice> drifts_{walks_.length};
};

template <const Lattice& kLattice>
void ForeseeOn(const Guide& guide, const SwarmView& walks, const Reasons* reasons) {
  const Foresight<kLattice> foresight(guide, walks, reasons);
  const int size = walks.size;
  if (guide.promises().empty()) {
    for (int i = 0; i < size; i += LaneCount()) foresight.ByAnticipation(i);
  } else if (guide.surroundings().pattern_bits == 0) {
    for (int i = 0; i < size; i += LaneCount()) foresight.ByRecentSteps(i);
  } else {
    for (int i = 0; i < size; i += LaneCount()) foresight.ByPatterns(i);
  }
}

void ForeseeInLanes(const Guide& guide, Swarm& swarm, const Reasons* reasons) {
  const auto foresee =
      ForLattice(*swarm.lattice, []<const Lattice & kLattice>() { return &ForeseeOn<kLattice>; });
  foresee(guide, swarm, reasons);
}

}  // namespace
}  // namespace permea::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permea {

HWY_EXPORT(ForeseeInLanes);

void Foresee(const Guide& guide, Swarm& swarm, const Reasons* reasons) {
  HWY_DYNAMIC_DISPATCH(ForeseeInLanes)(guide, swarm, reasons);
}

}  // namespace permea
#endif  // HWY_ONCE
