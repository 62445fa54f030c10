#include "core/sampler/kernel/windows.h"

#include <algorithm>

#include "core/lattice/lattices.h"
#include "core/sampler/guide/anticipation.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/sampler/kernel/windows.cc"
#include "hwy/foreach_target.h"  // must precede the vector code
// clang-format off
#include "core/sampler/kernel/lanes-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace permea::HWY_NAMESPACE {
namespace {

using State = Windows::State;
using Vertices = Stretches::Vertices;

constexpr int kMarkPlace = 28;

// The windows of this many walks stay in the first-level cache between writing and reading.
constexpr int kBlock = 64;

template <int kDimension>
class Extension {
 public:
  Extension(State& state, const SwarmView& walks)
      : state_(state), walks_(walks), marked_(state.surroundings.planes > 1) {}

  HWY_INLINE void Extend(int first, int count, int32_t* blocked) {
    HWY_ALIGN std::array<int32_t, kBlock> cells;
    HWY_ALIGN std::array<int32_t, kBlock> vertices;
    for (int i = 0; i < count; i += LaneCount()) Locate(first + i, &cells[i], &vertices[i]);
    const int place = walks_.length % Stretches::kLength;
    const size_t stride = state_.stride;
    uint8_t* own = &state_.owned[first * stride];
    for (int i = 0; i < count; ++i, own += stride) {
      reinterpret_cast<int32_t*>(own)[place] = vertices[i];
      if (cells[i] >= 0) {
        Paint(own + sizeof(Vertices), cells[i], vertices[i]);
      } else {
        Redraw(first + i, own);
        cells[i] = kCentre;
      }
    }
    for (int i = 0; i < count; i += LaneCount()) {
      // The padding reads the middle of the last walk's window.
      const Ints lanes = hn::Iota(IntTag(), i);
      const Ints cell = hn::IfThenElse(lanes < All(count), Read(&cells[i]), All(kCentre));
      Probe(first + i, hn::Min(lanes, All(count - 1)) + All(first), cell, blocked);
    }
  }

  // Moves the vertices that the walks own to new stretches.
  void FinishStretches() {
    state_.stretches.Begin(walks_.length / Stretches::kLength, walks_.size);
    for (int walk = 0; walk < walks_.size; ++walk) {
      const auto& vertices =
          reinterpret_cast<const Vertices&>(state_.owned[size_t{1} * walk * state_.stride]);
      Stretches::Box box = {};
      for (int axis = 0; axis < kDimension; ++axis) {
        // The last vertex is a step from the endpoint. Counted from `base`, no coordinate wraps.
        const int end = walks_.end[axis][walk];
        const int last = end - 1 + (((vertices.back() >> axis * kFieldBits) - end + 1) & 3);
        const int base = last - Stretches::kLength;
        Ints low = All(kFieldValues);
        Ints high = All(0);
        for (int i = 0; i < Stretches::kLength; i += LaneCount()) {
          const Ints field = ShiftDown(Read(&vertices[i]), axis * kFieldBits);
          const Ints offset = (field - All(base)) & All(kFieldValues - 1);
          low = hn::Min(low, offset);
          high = hn::Max(high, offset);
        }
        box.low[axis] = static_cast<int16_t>(base + hn::GetLane(hn::MinOfLanes(IntTag(), low)));
        box.high[axis] = static_cast<int16_t>(base + hn::GetLane(hn::MaxOfLanes(IntTag(), high)));
      }
      state_.stretches.Set(walk, state_.stretch[walk], vertices, box);
      state_.stretch[walk] = walk;
    }
  }

 private:
  // A vertex has a field for each axis, and then its mark. A field holds the coordinate modulo a
  // number that tells apart all the sites of a stretch that meets a window, and above that a bit to
  // borrow from.
  static constexpr int kFieldBits = kMarkPlace / kDimension;
  static constexpr int kFieldValues = 1 << (kFieldBits - 1);
  static constexpr int kEachField = ((1 << kFieldBits * kDimension) - 1) / (2 * kFieldValues - 1);
  static constexpr int kSideBits = WindowSideBits(kDimension);
  static constexpr int kSide = 1 << kSideBits;
  static constexpr int kCells = WindowCells(kDimension);
  static constexpr int kCentre = (kCells - 1) / (kSide - 1) * (kSide / 2);

  // Gives the endpoints as vertices, and their cells, or -1 where the window must be redrawn.
  HWY_INLINE void Locate(int walk, int32_t* cells, int32_t* vertices) const {
    Ints cell = Read(state_.origin + walk);
    Ints vertex = hn::ShiftLeft<kMarkPlace>(MarksOfEnds(walk));
#pragma GCC unroll 4
    for (int axis = 0; axis < kDimension; ++axis) {
      const Ints end = Read(walks_.end[axis] + walk);
      cell += hn::ShiftLeftSame(end, axis * kSideBits);
      vertex |= hn::ShiftLeftSame(end & All(kFieldValues - 1), axis * kFieldBits);
    }
    const int reach = state_.surroundings.reach;
    Ints room = All(walks_.length - 1);  // is negative if there is none
#pragma GCC unroll 4
    for (int axis = 0; axis < kDimension; ++axis) {
      const Ints place = ShiftDown(cell, axis * kSideBits) & All(kSide - 1);
      room |= (place - All(reach)) | (All(kSide - 1 - reach) - place);
    }
    Write(cells, cell | hn::ShiftRight<31>(room));
    Write(vertices, vertex | All(kEachField * kFieldValues));
  }

  HWY_INLINE Ints MarksOfEnds(int walk) const {
    if (state_.model.trails() && walks_.length > 0) {
      return LastDirection(walks_, walk, DirectionBits(*walks_.lattice));
    }
    const bool is_h = !state_.model.trails() && !polar_;
    return All(is_h ? 0 : Surroundings::kNoMark);
  }

  HWY_INLINE void Paint(uint8_t* window, uint32_t cell, uint32_t vertex) const {
    window[cell / 8] |= 1 << cell % 8;
    if (!marked_) return;
    // A mark beyond the edge comes round to the opposite one, where no obstacle is looked for.
    const Surroundings::Mark mark = state_.surroundings.marks[vertex >> kMarkPlace];
    const uint32_t bit = mark.plane * kCells + (cell + mark.cells) % kCells;
    window[bit / 8] |= 1 << bit % 8;
  }

  // Centres a walk's window on its endpoint.
  HWY_NOINLINE void Redraw(int walk, uint8_t* own) {
    Stretches::Box box = {};
    int32_t corner = 0;
    int32_t origin = 0;
#pragma GCC unroll 4
    for (int axis = 0; axis < kDimension; ++axis) {
      const int low = walks_.end[axis][walk] - kSide / 2;
      box.low[axis] = static_cast<int16_t>(low);
      box.high[axis] = static_cast<int16_t>(low + kSide - 1);
      corner |= (low & (kFieldValues - 1)) << axis * kFieldBits;
      origin -= low * (1 << axis * kSideBits);
    }
    state_.origin[walk] = origin;
    state_.nearby.clear();
    state_.stretches.Find(state_.stretch[walk], box, state_.nearby);

    int32_t* const first = state_.inside.data();
    int32_t* last = ListInside(reinterpret_cast<const Vertices&>(*own),
                               walks_.length % Stretches::kLength + 1, corner, first);
    for (const Vertices* vertices : state_.nearby) {
      last = ListInside(*vertices, Stretches::kLength, corner, last);
    }
    uint8_t* const window = own + sizeof(Vertices);
    std::memset(window, 0, state_.surroundings.planes * kCells / 8);
    for (const int32_t* found = first; found != last; ++found) {
      Paint(window, *found & (kCells - 1), *found);
    }
  }

  // Lists the cells and marks of those among the first vertices that lie in a window, and returns
  // the list's end.
  HWY_INLINE int32_t* ListInside(const Vertices& vertices, int count, int32_t corner,
                                 int32_t* list) const {
    for (int i = 0; i < Stretches::kLength; i += LaneCount()) {
      const Ints offsets = hn::LoadU(IntTag(), &vertices[i]) - All(corner);
      const Ints beyond = offsets & All(kEachField * (kFieldValues - kSide));
      const Choice inside = hn::And(beyond == All(0), hn::Iota(IntTag(), i) < All(count));
      Ints cell = offsets & All(-1 << kMarkPlace);
#pragma GCC unroll 4
      for (int axis = 0; axis < kDimension; ++axis) {
        cell |= ShiftDown(offsets, axis * (kFieldBits - kSideBits)) &
                All((kSide - 1) << axis * kSideBits);
      }
      hn::StoreU(hn::Compress(cell, inside), IntTag(), list);
      list += hn::CountTrue(IntTag(), inside);
    }
    return list;
  }

  // Reads the surroundings of some walks from the windows of these rows.
  HWY_INLINE void Probe(int walk, Ints rows, Ints cell, int32_t* blocked) const {
    const Surroundings& surroundings = state_.surroundings;
    const Ints start = cell - All(surroundings.reach);
    const Ints bytes = rows * All(state_.stride) + hn::ShiftRight<3>(start);
    const uint8_t* const windows = &state_.owned[sizeof(Vertices)];
    auto probe = surroundings.probes.begin();
    Ints found = All(missing_);
    for (int word = 0; word < surroundings.words; ++word) {
      Ints bits = All(0);
      for (; probe != surroundings.probes.end() && probe->word == word; ++probe) {
        const Ints row = LookUpBytes(windows, bytes + All(probe->bytes)) >> (start & All(7));
        bits |= PieceOf(row, *probe);
      }
      Write(walks_.surroundings[word] + walk, bits);
      for (int d = 0; d < directions_; ++d) {
        const Choice open = (bits & All(surroundings.blocked[word][d])) == All(0);
        found |= hn::IfThenZeroElse(open, All(1 << d));
      }
    }
    Write(blocked + walk, found);
  }

  State& state_;
  const SwarmView walks_;
  const bool marked_;
  const bool polar_ = state_.model.sequence().IsPolar(walks_.length);
  const int directions_ = walks_.lattice->directions();
  const int32_t missing_ = walks_.lattice->MissingDirections(walks_.length);
};

template <int kDimension>
void ExtendIn(State& state, const SwarmView& walks, int32_t* blocked) {
  Extension<kDimension> extension(state, walks);
  if (walks.length == 0) {
    state.stretches.Clear();
  } else if (walks.length % Stretches::kLength == 0) {
    extension.FinishStretches();
  }
  for (int first = 0; first < walks.size; first += kBlock) {
    extension.Extend(first, std::min(kBlock, walks.size - first), blocked);
  }
}

void ExtendWindows(State& state, const Swarm& swarm, int32_t* blocked) {
  constexpr std::array kByDimension = {&ExtendIn<2>, &ExtendIn<3>, &ExtendIn<4>};
  kByDimension[swarm.lattice->dimension - 2](state, swarm, blocked);
}

}  // namespace
}  // namespace permea::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permea {

HWY_EXPORT(ExtendWindows);

Windows::Windows(const Model& model, const Surroundings& surroundings, Swarm& swarm, int capacity)
    : swarm_(swarm),
      state_{.model = model,
             .surroundings = surroundings,
             .stride = OwnBytes(model, surroundings),
             .origin = swarm.columns.Add(),
             .stretch = swarm.columns.Add()} {
  // A probe reads a few bytes beyond its window.
  state_.owned = hwy::AllocateAligned<uint8_t>(size_t{1} * (capacity + 1) * state_.stride);
  state_.inside.resize(kLongestWalk + kMostLanes);
}

int Windows::OwnBytes(const Model& model, const Surroundings& surroundings) {
  return sizeof(Stretches::Vertices) + surroundings.planes * WindowCells(model.dimension()) / 8;
}

void Windows::Extend(int32_t* blocked) {
  HWY_DYNAMIC_DISPATCH(ExtendWindows)(state_, swarm_, blocked);
}

}  // namespace permea
#endif  // HWY_ONCE
