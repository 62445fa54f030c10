#include "core/sampler/kernel/box_children.h"

#include "core/model/bin_layout.h"
#include "core/sampler/guide/anticipation.h"
#include "core/sampler/guide/promises.h"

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
      const Term term = {walks.counts[q], guide.increments(walks.length + 1)[q],
                         static_cast<int32_t>(layout.Index(unit)) - first_bin_,
                         guide.carried_weights()[q]};
      (q == Slot::kHeight     ? height_
       : q == Slot::kContacts ? contacts_
                              : stepped_[step_terms_++]) = term;
    }
  }

  // The contacts are those that the step adds. With kKeep, the walks take on the new counts.
  template <bool kKeep>
  HWY_INLINE void Step(const SwarmView& walks, int i, Ints distance, Choice straight, Ints contacts,
                       Ints& bin, Ints& surplus) const {
    bin = All(first_bin_);
    surplus = Read(walks.weight + i);
    const auto add = [&](const Term& term, Ints count) HWY_ATTR {
      bin += count * All(term.stride);
      surplus += count * All(term.carried);
    };
    if (height_.counts != nullptr) add(height_, hn::Max(distance, distance * All(reflect_)));
    if (contacts_.counts != nullptr) {
      const Ints count = Read(contacts_.counts + i) + contacts;
      if (kKeep) Write(contacts_.counts + i, count);
      add(contacts_, count);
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
    surplus += LookUp(importance_, bin);
  }

  // Returns the class of promises for the weight that the guide gives to one more contact.
  HWY_INLINE Ints ClassAt(Ints bin) const {
    const Ints denser = hn::Min(bin + All(contacts_.stride), All(last_bin_));
    const Ints slope = LookUp(importance_, denser) - LookUp(importance_, bin);
    const Ints weight = slope + All(contacts_.carried + kPromiseClassOffset);
    return hn::Min(hn::Max(hn::ShiftRight<kPromiseClassBits>(weight), All(0)),
                   All(kPromiseClasses - 1));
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
  Term height_;
  Term contacts_;
  std::array<Term, kSlotCount> stepped_;
  int step_terms_ = 0;
};

// These two take the mask of each word from `mask_of`.
template <typename MaskOf>
HWY_INLINE Ints CountContacts(const SwarmView& walks, int words, int i, MaskOf mask_of) {
  const hn::RebindToUnsigned<IntTag> u;
  Ints count = All(0);
  for (int word = 0; word < words; ++word) {
    const Ints partners = Read(walks.surroundings[word] + i) & mask_of(word);
    count += hn::BitCast(IntTag(), hn::PopulationCount(hn::BitCast(u, partners)));
  }
  return count;
}

template <typename MaskOf>
HWY_INLINE Ints PromiseEntry(const SwarmView& walks, int i, Ints direction, MaskOf mask_of) {
  Ints hash = All(0);
  for (int word = 0; word < walks.surrounding_words; ++word) {
    const Ints pattern = Read(walks.surroundings[word] + i) & mask_of(word);
    hash += pattern * All(static_cast<int32_t>(kPatternMultipliers[word]));
  }
  const Ints row = Read(walks.promise_class + i) * All(walks.lattice->directions()) + direction;
  return hn::ShiftLeft<kPatternBits>(row) + ShiftDown(hash, 32 - kPatternBits);
}

// Returns the words in which the next step can find contacts.
int ContactWords(const Guide& guide, const SwarmView& walks) {
  return guide.plan().model.sequence().IsPolar(walks.length + 1) ? 0 : walks.surrounding_words;
}

HWY_INLINE Ints EarlierDirection(const SwarmView& walks, int i, int bits, int steps_back) {
  return hn::ShiftRightSame(Read(walks.history + i), steps_back * bits) & All((1 << bits) - 1);
}

// Returns the distances from the interface after a step in one direction.
class Distances {
 public:
  Distances(const Model& model, const SwarmView& walks, int direction) {
    for (int axis = model.interface_dimension(); axis < model.dimension(); ++axis) {
      if (model.lattice().Move(direction, axis) == 0) continue;
      move_ = model.lattice().Move(direction, axis);
      if (!model.has_sides()) across_ = walks.end[axis];
    }
  }

  HWY_INLINE Ints After(const SwarmView& walks, int i) const {
    if (across_ == nullptr) return Read(walks.distance + i) + All(move_);
    const Ints offset = Read(across_ + i);
    return Read(walks.distance + i) + hn::Abs(offset + All(move_)) - hn::Abs(offset);
  }

 private:
  int move_ = 0;
  const int32_t* across_ = nullptr;  // the coordinate that changes, if the interface has no sides
};

void WeighInLanes(const Guide& guide, const SwarmView walks, int32_t* blocked) {
  const Model& model = guide.plan().model;
  const Box box(guide, walks);
  const Surroundings& surroundings = guide.surroundings();
  const int bits = DirectionBits(*walks.lattice);
  const int contact_words = ContactWords(guide, walks);
  const bool confined = model.wall() || model.ceiling().has_value();
  const Ints floor = All(model.wall() ? 0 : INT32_MIN);
  const Ints ceiling = All(model.ceiling().value_or(INT32_MAX));
  // A lookup reads four entries at once.
  const auto* promises = reinterpret_cast<const int32_t*>(guide.anticipation().data());
  Ints bin = All(0);
  Ints surplus = All(0);
  for (int i = 0; i < walks.size && walks.surrounding_words > 0; i += LaneCount()) {
    const Ints zero = All(0);
    box.Step<false>(walks, i, Read(walks.distance + i), zero == zero, zero, bin, surplus);
    Write(walks.promise_class + i, box.ClassAt(bin));
  }
  for (int d = 0; d < walks.lattice->directions(); ++d) {
    if ((walks.lattice->MissingDirections(walks.length) >> d & 1) != 0) continue;
    const Distances distances(model, walks, d);
    for (int i = 0; i < walks.size; i += LaneCount()) {
      const Ints distance = distances.After(walks, i);
      if (confined) {
        const Choice outside = hn::Or(distance<floor, distance> ceiling);
        Write(blocked + i, Read(blocked + i) | hn::IfThenElseZero(outside, All(1 << d)));
      }
      const Ints contacts = CountContacts(walks, contact_words, i, [&](int word) HWY_ATTR {
        return All(surroundings.contacts[word][d]);
      });
      box.Step<false>(walks, i, distance, EarlierDirection(walks, i, bits, 0) == All(d), contacts,
                      bin, surplus);
      if (walks.surrounding_words > 0) {
        const Ints entry = PromiseEntry(walks, i, All(d), [&](int word) HWY_ATTR {
          return All(surroundings.patterns[word][d]);
        });
        const Ints four = LookUp(promises, hn::ShiftRight<2>(entry));
        const Ints promise =
            hn::ShiftRight<24>(four << hn::ShiftLeft<3>(hn::AndNot(entry, All(3))));
        surplus += hn::ShiftLeft<kAnticipationBits>(promise);
      }
      Write(walks.child_surplus[d] + i, surplus);
    }
  }
}

void CountInLanes(const Guide& guide, const SwarmView walks, int32_t* bins, int32_t* surpluses) {
  const Box box(guide, walks);
  const Surroundings& surroundings = guide.surroundings();
  const int bits = DirectionBits(*walks.lattice);
  const int contact_words = ContactWords(guide, walks);
  for (int i = 0; i < walks.size; i += LaneCount()) {
    const Ints direction = EarlierDirection(walks, i, bits, 0);
    const Ints contacts = CountContacts(walks, contact_words, i, [&](int word) HWY_ATTR {
      return LookUp(surroundings.contacts[word].data(), direction);
    });
    Ints bin = All(0);
    Ints surplus = All(0);
    box.Step<true>(walks, i, Read(walks.distance + i),
                   EarlierDirection(walks, i, bits, 1) == direction, contacts, bin, surplus);
    Write(bins + i, bin);
    Write(surpluses + i, surplus + Read(walks.thinning + i));
  }
}

void FindPromisesInLanes(const Guide& guide, const SwarmView walks, int32_t* entries) {
  for (int i = 0; i < walks.size; i += LaneCount()) {
    const Ints direction = EarlierDirection(walks, i, DirectionBits(*walks.lattice), 0);
    Write(entries + i, PromiseEntry(walks, i, direction, [&](int word) HWY_ATTR {
            return LookUp(guide.surroundings().patterns[word].data(), direction);
          }));
  }
}

}  // namespace
}  // namespace permea::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permea {

HWY_EXPORT(WeighInLanes);
HWY_EXPORT(CountInLanes);
HWY_EXPORT(FindPromisesInLanes);

void WeighBoxChildren(const Guide& guide, Swarm& swarm, int32_t* blocked) {
  HWY_DYNAMIC_DISPATCH(WeighInLanes)(guide, swarm, blocked);
}

void CountBoxSteps(const Guide& guide, Swarm& swarm, int32_t* bins, int32_t* surpluses) {
  HWY_DYNAMIC_DISPATCH(CountInLanes)(guide, swarm, bins, surpluses);
}

void FindPromises(const Guide& guide, const Swarm& swarm, int32_t* entries) {
  HWY_DYNAMIC_DISPATCH(FindPromisesInLanes)(guide, swarm, entries);
}

}  // namespace permea
#endif  // HWY_ONCE
