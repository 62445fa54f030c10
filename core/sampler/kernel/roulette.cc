#include "core/sampler/kernel/roulette.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/lattice/lattices.h"
#include "core/model/bin_layout.h"
#include "core/sampler/guide/anticipation.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/sampler/kernel/roulette.cc"
#include "hwy/foreach_target.h"  // must precede the vector code
// clang-format off
#include "core/sampler/kernel/lanes-inl.h"
#include "core/sampler/kernel/odds-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace permea::HWY_NAMESPACE {
namespace {

// The number of walks that play at once. Their scratch data stay in the first-level cache.
constexpr int kBlock = 256;

using Block = std::array<int32_t, kBlock>;

HWY_INLINE Ints FractionOf(Ints chance) { return chance & All(kCertain - 1); }

// Decides which walks share their rotors. In a model like the paper's that is symmetric, a walk
// below the interface plays as its mirror image, in which the last two directions are exchanged.
template <const Lattice& kLattice>
class States {
 public:
  States(const Model& model, int length, int bits) : bits_(bits) {
    symmetric_ = model.is_like_the_papers() &&
                 (model.role(Slot::kBelow) == Role::kOmitted || BinLayout(model, 0).folded());
    // Counts spread as the square root of the length.
    const int coarseness = std::max(0, static_cast<int>(std::bit_width<unsigned>(length)) - 3) / 2;
    coarseness_ = {31, 31, coarseness, 31, 31};
    in_bulk_ = model.is_in_bulk();
    for (Slot q : kSlots) {
      if (model.role(q) == Role::kBinned) coarseness_[q] = coarseness;
    }
  }

  HWY_INLINE Choice Mirrored(const SwarmView& walks, int i) const {
    return Read(walks.distance + i) < All(symmetric_ ? 0 : INT32_MIN);
  }

  HWY_INLINE Ints Of(const SwarmView& walks, int i) const {
    const Choice mirrored = Mirrored(walks, i);
    const Ints distance =
        hn::IfThenElse(mirrored, hn::Neg(Read(walks.distance + i)), Read(walks.distance + i));
    const Ints near = hn::Min(hn::Max(distance, All(-kNear)), All(kNear));
    const Ints place = near + hn::ShiftRightSame(distance - near, coarseness_[Slot::kHeight]);
    const Ints second = Read(walks.counts[Slot::kInterface] + i);
    Ints first = Read(walks.counts[Slot::kBelow] + i);
    first = hn::IfThenElse(mirrored, All(walks.length) - second - first, first);
    // The last two steps count only if they took one of the last two directions.
    Ints history = Read(walks.history + i) ^ (MinusOneIf(mirrored) & All(1 | 1 << kDirectionBits));
    Ints steps = All(0);
    for (int step = 0; step < 2; ++step) {
      const Ints direction = history & All((1 << kDirectionBits) - 1);
      steps = hn::ShiftLeft<2>(steps) + hn::Max(direction - All(kDirections - 3), All(0));
      history = hn::ShiftRight<kDirectionBits>(history);
    }
    // Irrational multipliers spread any compact set of states evenly over the table.
    const auto coarse = [&](Ints count, Slot q)
                            HWY_ATTR { return hn::ShiftRightSame(count, coarseness_[q]); };
    Ints hash = coarse(second, Slot::kInterface) * All(0x5db3d743) +
                coarse(first, Slot::kBelow) * All(0x2953fd4f);
    if (!in_bulk_) hash += place * All(0x61c88647) + steps * All(0x3504f333);
    if (walks.counts.contacts != nullptr) {
      hash += coarse(Read(walks.counts.contacts + i), Slot::kContacts) * All(0x510e527f);
    }
    if (walks.counts.turns != nullptr) {
      hash += coarse(Read(walks.counts.turns + i), Slot::kTurns) * All(0x1f83d9ab);
    }
    return ShiftDown(hash, 32 - bits_);
  }

 private:
  static constexpr int kDirectionBits = DirectionBits(kLattice);
  static constexpr int kDirections = kLattice.directions();
  static constexpr int kNear = 2;  // up to this distance, each has its own states

  int bits_;
  bool symmetric_;
  bool in_bulk_;
  Counts coarseness_;  // counts that differ in so many low bits are alike
};

// Adds each probability to its walk's rotor, and replaces it by a number whose bit kChanceBits says
// whether the rotor passed a whole number.
HWY_INLINE void Turn(uint32_t* HWY_RESTRICT rotors, const int32_t* HWY_RESTRICT places, int count,
                     int32_t* HWY_RESTRICT probabilities) {
#pragma GCC unroll 4
  for (int i = 0; i < count; ++i) {
    uint32_t& rotor = rotors[places[i]];
    probabilities[i] = rotor = rotor % kCertain + probabilities[i];
  }
}

// Does as Turn() does, but with a few rotors that take turns, whatever the walks' states.
HWY_INLINE void TurnInLanes(uint32_t* rotors, int count, int32_t* probabilities) {
  const hn::CappedTag<int32_t, Roulette::kFlatRotors> d;
  for (int i = count; i % kMostLanes != 0; ++i) probabilities[i] = 0;  // the padding
  for (int lane = 0; lane < Roulette::kFlatRotors; lane += static_cast<int>(hn::Lanes(d))) {
    auto turned = hn::LoadU(d, reinterpret_cast<int32_t*>(rotors) + lane);
    for (int i = lane; i < count; i += Roulette::kFlatRotors) {
      turned = (turned & hn::Set(d, kCertain - 1)) + hn::Load(d, probabilities + i);
      hn::Store(turned, d, probabilities + i);
    }
    hn::StoreU(turned, d, reinterpret_cast<int32_t*>(rotors) + lane);
  }
}

// Returns the chance that a child takes the one place that it contests with the later children,
// given the fractional parts of its chance and of their total.
HWY_INLINE Ints ShareOf(Ints own, Ints later) {
  const hn::Rebind<float, IntTag> f;
  const Ints both = own + later;
  // If the two parts add up to 1 or more, the draw is for the side that is left out instead.
  const Choice carries = both > All(kCertain - 1);
  const Ints part = hn::IfThenElse(carries, All(kCertain) - later, own);
  const Ints whole = hn::IfThenElse(carries, All(kCertain) - own + part, hn::Max(both, All(1)));
  return hn::NearestInt(hn::ConvertTo(f, part) / hn::ConvertTo(f, whole) * hn::Set(f, kCertain));
}

// The fractional parts of the chances of a block's children, by direction.
template <const Lattice& kLattice>
struct Chances {
  HWY_ALIGN std::array<Block, kLattice.directions()> own;
  HWY_ALIGN std::array<Block, kLattice.directions()> total;  // of the sum up to this direction
};

// Fills in `chances`, sets the gains, and replaces the blocked directions by those that are certain
// to survive.
template <const Lattice& kLattice>
HWY_INLINE void FindChances(const SwarmView& walks, int first, int count, const Guide& guide,
                            int32_t* directions, Chances<kLattice>& chances) {
  constexpr int kDirections = kLattice.directions();
  const Odds odds(guide.plan().edition);
  for (int i = 0; i < count; i += LaneCount()) {
    const Ints blocked = Read(directions + i);
    // On Arm, the constructor of a std::array could not inline that of the vectors.
    Ints prospects[kDirections];
    Floats ratios = ToFloats(All(0));
#pragma GCC unroll 12
    for (int d = 0; d < kDirections; ++d) {
      prospects[d] = Odds::Bounded(Read(walks.child_prospect[d] + first + i),
                                   hn::TestBit(blocked, All(1 << d)));
      ratios += RatioOf(prospects[d]);
    }
    const Ints slack = odds.Slack(ratios);
    Ints certain = All(0);
    Ints sum = All(0);
    Ints gains = All(0);
#pragma GCC unroll 12
    for (int d = 0; d < kDirections; ++d) {
      const Ints gain = odds.GainFor(prospects[d] + slack);
      const Ints chance =
          hn::IfThenElseZero(prospects[d] > All(Odds::kHopeless), odds.ChanceFor(gain));
      certain |= hn::ShiftRightSame(chance & All(kCertain), kChanceBits - d);
      sum = FractionOf(sum + chance);
      Write(&chances.own[d][i], FractionOf(chance));
      Write(&chances.total[d][i], sum);
      gains = d % 4 == 0 ? gain : gains | hn::ShiftLeftSame(gain, d % 4 * 8);
      if (d % 4 == 3 || d == kDirections - 1) Write(walks.child_gains[d / 4] + first + i, gains);
    }
    Write(directions + i, certain);
  }
}

// Adds the other survivors to `directions`. `places` are those of the walks' rotors. The last
// direction decides first, so that the rises and the falls are balanced best.
template <const Lattice& kLattice>
HWY_INLINE void DrawSurvivors(const Chances<kLattice>& chances, int count,
                              const Roulette::Rotors& rotors, const int32_t* places,
                              int32_t* directions) {
  constexpr int kDirections = kLattice.directions();
  const auto& [own, total] = chances;
  HWY_ALIGN Block turns = total.back();
  HWY_ALIGN Block spare;  // -1 if the undecided children have a place beyond their sum's whole part
  Turn(rotors.by_state, places, count, turns.data());
  for (int i = 0; i < count; i += LaneCount()) {
    Write(&spare[i], MinusOneIf(hn::TestBit(Read(&turns[i]), All(kCertain))));
  }
  for (int d = kDirections - 1; d > 0; --d) {
    // With a spare place and a carry, both sides get one. With just one of these, they contest it.
    for (int i = 0; i < count; i += LaneCount()) {
      const Ints chance = Read(&own[d][i]);
      const Ints contested = Read(&spare[i]) ^ MinusOneIf(Read(&total[d][i]) < chance);
      Write(&turns[i], contested & ShareOf(chance, Read(&total[d - 1][i])));
    }
    if (d < rotors.flat_directions) {
      TurnInLanes(rotors.flat + (d - 1) * Roulette::kFlatRotors, count, turns.data());
    } else {
      Turn(rotors.by_state + kDirections - d, places, count, turns.data());
    }
    for (int i = 0; i < count; i += LaneCount()) {
      const Ints carry = MinusOneIf(Read(&total[d][i]) < Read(&own[d][i]));
      const Ints won = MinusOneIf(hn::TestBit(Read(&turns[i]), All(kCertain)));
      const Ints survives = won | (Read(&spare[i]) & carry);
      Write(directions + i, Read(directions + i) | (survives & All(1 << d)));
      Write(&spare[i], Read(&spare[i]) + carry - survives);
    }
  }
  for (int i = 0; i < count; i += LaneCount()) {
    Write(directions + i, Read(directions + i) | (Read(&spare[i]) & All(1)));
  }
}

// Exchanges the bits of the last two directions.
template <const Lattice& kLattice>
HWY_INLINE void MirrorDirections(Choice mirrored, int32_t* directions) {
  constexpr int kRise = kLattice.directions() - 2;
  const Ints bits = Read(directions);
  const Choice unlike = hn::TestBit(bits ^ hn::ShiftRight<1>(bits), All(1 << kRise));
  Write(directions, bits ^ hn::IfThenElseZero(hn::And(mirrored, unlike), All(3 << kRise)));
}

template <const Lattice& kLattice>
HWY_INLINE void MirrorChances(Choice mirrored, int i, Chances<kLattice>& chances) {
  constexpr int kRise = kLattice.directions() - 2;
  const Ints rise = Read(&chances.own[kRise][i]);
  const Ints fall = Read(&chances.own[kRise + 1][i]);
  const Ints change = hn::IfThenElseZero(mirrored, fall - rise);
  Write(&chances.own[kRise][i], rise + change);
  Write(&chances.own[kRise + 1][i], fall - change);
  Write(&chances.total[kRise][i], FractionOf(Read(&chances.total[kRise][i]) + change));
}

template <const Lattice& kLattice>
void PlayOn(const Guide& guide, const SwarmView walks, int state_bits,
            const Roulette::Rotors rotors, int32_t* all_directions) {
  const States<kLattice> states(guide.plan().model, walks.length, state_bits);
  Chances<kLattice> chances;
  HWY_ALIGN Block places;
  for (int first = 0; first < walks.size; first += kBlock) {
    const int count = std::min(kBlock, walks.size - first);
    int32_t* directions = all_directions + first;
    FindChances(walks, first, count, guide, directions, chances);
    for (int i = 0; i < count; i += LaneCount()) {
      Write(&places[i], states.Of(walks, first + i) * All(rotors.per_state));
      MirrorChances(states.Mirrored(walks, first + i), i, chances);
      MirrorDirections<kLattice>(states.Mirrored(walks, first + i), directions + i);
    }
    DrawSurvivors(chances, count, rotors, places.data(), directions);
    for (int i = 0; i < count; i += LaneCount()) {
      MirrorDirections<kLattice>(states.Mirrored(walks, first + i), directions + i);
    }
  }
}

void PlayInLanes(const Guide& guide, Swarm& swarm, int state_bits, Roulette::Rotors rotors,
                 int32_t* directions) {
  const auto play =
      ForLattice(*swarm.lattice, []<const Lattice & kLattice>() { return &PlayOn<kLattice>; });
  play(guide, swarm, state_bits, rotors, directions);
}

}  // namespace
}  // namespace permea::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permea {

HWY_EXPORT(PlayInLanes);

Roulette::Roulette(const Guide& guide) : guide_(guide) {
  const Model& model = guide.plan().model;
  const int flat_axes = model.is_in_bulk() ? model.dimension() : model.interface_dimension();
  // The first direction needs no decision of its own, and the number of survivors needs one.
  flat_directions_ = std::max(1, model.lattice().DirectionsAlong(flat_axes));
  flat_rotors_ = (flat_directions_ - 1) * kFlatRotors;
  rotors_per_state_ = 1 + model.lattice().directions() - flat_directions_;
}

void Roulette::Shuffle(double walks, RandomStream& random) {
  constexpr double kMostStates = 2048;  // more cost as much in the cache as they save in noise
  const double room = static_cast<double>(kMostRotors) / (guide_.longest() * rotors_per_state_);
  state_bits_ = std::max(1, std::ilogb(std::min({room, walks, kMostStates})));
  rotors_.clear();
  for (int length = 0; length < guide_.longest(); ++length) {
    for (int i = 0; i < flat_rotors_; ++i) rotors_.push_back(random.Next());
    // A random start makes each rotor uniform, and a random stride any two states independent.
    std::array<uint64_t, kMostDirections> lines = {};
    for (int i = 0; i < rotors_per_state_; ++i) lines[i] = random.Next();
    for (uint32_t state = 0; state >> state_bits_ == 0; ++state) {
      for (int i = 0; i < rotors_per_state_; ++i) {
        rotors_.push_back(lines[i] + state * (lines[i] >> 32));
      }
    }
  }
}

void Roulette::Play(Swarm& swarm, int32_t* directions) {
  uint32_t* first = &rotors_[swarm.length * rotors_per_length()];
  HWY_DYNAMIC_DISPATCH(PlayInLanes)
  (guide_, swarm, state_bits_, {first, flat_directions_, first + flat_rotors_, rotors_per_state_},
   directions);
}

}  // namespace permea
#endif  // HWY_ONCE
