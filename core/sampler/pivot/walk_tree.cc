#include "core/sampler/pivot/walk_tree.h"

#include <bit>

#include "core/base/check.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/sampler/pivot/walk_tree.cc"
#include "hwy/foreach_target.h"  // must precede the vector code
// clang-format off
#include "core/sampler/pivot/rows-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace permea::HWY_NAMESPACE {
namespace {

using Part = WalkTree::Part;

constexpr int kHead = WalkTree::kHead;
constexpr int kTail = WalkTree::kTail;

HWY_INLINE void Join(const Piece& first, const Piece& second, Piece& both) {
  const Row middle = ReadRow(first.motion);
  WriteRow(Hull(ReadRow(first.reach), Placed(middle, ReadRow(second.reach))), both.reach);
  WriteRow(Placed(middle, ReadRow(second.motion)), both.motion);
}

void JoinAll(const WalkTree& tree, Piece* pieces) {
  for (int node = tree.NodeOf(0, 0) - 1; node > 0; --node) {
    Join(tree.piece(2 * node), tree.piece(2 * node + 1), pieces[node]);
  }
}

void JoinAbove(const WalkTree& tree, Piece* pieces, int step, int top) {
  for (int level = 1; level <= top; ++level) {
    const int node = tree.NodeOf(step, level);
    Join(tree.piece(2 * node), tree.piece(2 * node + 1), pieces[node]);
  }
}

// Calls `meets` on each half of a part that overlaps `other`, until it returns true. The half that
// is nearer to the pivot is the likelier to collide, and comes first.
template <typename Meets>
HWY_INLINE bool AnyHalf(const WalkTree& tree, const Part& part, int side, const StoredRow& other,
                        Meets meets) {
  const Row frame = ReadRow(part.frame);
  const Piece& first = tree.piece(2 * part.node);
  const Row middle = Placed(frame, ReadRow(first.motion));
  const std::array<Row, 2> frames = {frame, middle};
  const std::array<Row, 2> reaches = {Placed(frame, ReadRow(first.reach)),
                                      Placed(middle, ReadRow(tree.piece(2 * part.node + 1).reach))};
  Part half;
  half.level = part.level - 1;
#pragma GCC unroll 2
  for (int which : {1 - side, side}) {
    if (!Overlap(reaches[which], ReadRow(other))) continue;
    WriteRow(frames[which], half.frame);
    WriteRow(reaches[which], half.reach);
    half.node = 2 * part.node + which;
    if (meets(half)) return true;
  }
  return false;
}

// Requires that the two overlap. `one` is on `side`, and `other` is on the opposite side.
bool Meet(const WalkTree& tree, const Part& one, int side, const Part& other) {
  const bool swap = one.level < other.level;
  const Part& larger = swap ? other : one;
  const Part& smaller = swap ? one : other;
  if (larger.level == 0) return true;
  side ^= swap;
  return AnyHalf(tree, larger, side, smaller.reach,
                 [&](const Part& half) { return Meet(tree, half, side, smaller); });
}

// Does the same for the parts of the opposite side from `nearest` to `last`, whose hull it
// overlaps.
bool MeetAny(const WalkTree& tree, const Part& one, int side, const Part* nearest,
             const Part* last) {
  if (one.level > last->level + 1) {
    return AnyHalf(tree, one, side, last->hull,
                   [&](const Part& half) { return MeetAny(tree, half, side, nearest, last); });
  }
  const Row reach = ReadRow(one.reach);
  return (last != nearest && Overlap(reach, ReadRow(last[-1].hull)) &&
          MeetAny(tree, one, side, nearest, last - 1)) ||
         (Overlap(reach, ReadRow(last->reach)) && Meet(tree, one, side, *last));
}

bool FitsInRows(const WalkTree& tree, WalkTree::State& state, int step, int turn, int top) {
  // The frames of the parts before the pivot, by level.
  std::array<StoredRow, WalkTree::kMostLevels> frames;
  Row frame = ReadRow(kNoMotion);
  for (unsigned levels = step & ((1 << top) - 1); levels != 0;) {
    const int level = std::bit_width(levels) - 1;
    levels ^= 1 << level;
    WriteRow(frame, frames[level]);
    frame = Placed(frame, ReadRow(tree.piece(tree.NodeOf(step, level) ^ 1).motion));
  }

  // The head begins with a part without vertices, and the tail with the turned step.
  std::array<Part*, 2> last = {state.sides[kHead].data(), state.sides[kTail].data()};
  const Piece& turned = tree.choices().steps()[turn];
  *last[kHead] = {.hull = tree.choices().steps().back().reach};
  last[kHead]->reach = last[kHead]->hull;
  WriteRow(Placed(frame, ReadRow(turned.reach)), last[kTail]->reach);
  last[kTail]->hull = last[kTail]->reach;
  last[kTail]->node = tree.NodeOf(step, 0);
  last[kTail]->level = 0;
  frame = Placed(frame, ReadRow(turned.motion));

  const auto collides = [&](const Part& part, int side) {
    return Overlap(ReadRow(part.reach), ReadRow(last[1 - side]->hull)) &&
           MeetAny(tree, part, side, state.sides[1 - side].data(), last[1 - side]);
  };
  for (int level = 0; level < top; ++level) {
    const int node = tree.NodeOf(step, level) ^ 1;
    const int side = node & 1;
    const Piece& piece = tree.piece(node);
    Part& part = *++last[side];
    const Row start = side == kHead ? ReadRow(frames[level]) : frame;
    if (side == kTail) frame = Placed(frame, ReadRow(piece.motion));
    const Row reach = Placed(start, ReadRow(piece.reach));
    WriteRow(start, part.frame);
    WriteRow(reach, part.reach);
    WriteRow(Hull(reach, ReadRow(last[side][-1].hull)), part.hull);
    part.node = node;
    part.level = level;
    if (collides(part, side)) return false;
  }
  state.tail_parts = static_cast<int>(last[kTail] - state.sides[kTail].data()) + 1;
  return !collides({}, kHead);  // the first vertex of the block, which no piece holds
}

// Goes down one level at a time. Whether a piece is cut is hard to predict, so no branch asks.
int FindContacts(const WalkTree& tree, WalkTree::State& state) {
  const Row interface = ReadRow(state.interface);
  const Part* parts = state.sides[kTail].data();
  int parts_left = state.tail_parts;
  int count = 0;
  for (int level = parts[parts_left - 1].level; level >= 0; --level) {
    const WalkTree::Search& from = state.searches[1 - level % 2];
    WalkTree::Search& to = state.searches[level % 2];
    if (const size_t most = 2 * count + 2; to.nodes.size() < most) {
      to.nodes.resize(2 * most);
      to.frames.resize(2 * most);
    }
    StoredRow* frames = to.frames.data();
    int32_t* nodes = to.nodes.data();
    int found = 0;
    const auto keep_if_cut = [&](int node, Row frame, Row reach) {
      WriteRow(frame, frames[found]);
      nodes[found] = node;
      found += Overlap(reach, interface);
    };
    for (int i = 0; i < count; ++i) {
      const int node = 2 * from.nodes[i];
      const Piece& first = tree.piece(node);
      const Row frame = ReadRow(from.frames[i]);
      const Row middle = Placed(frame, ReadRow(first.motion));
      keep_if_cut(node + 1, middle, Placed(middle, ReadRow(tree.piece(node + 1).reach)));
      keep_if_cut(node, frame, Placed(frame, ReadRow(first.reach)));
    }
    while (parts_left > 0 && parts[parts_left - 1].level == level) {
      const Part& part = parts[--parts_left];
      keep_if_cut(part.node, ReadRow(part.frame), ReadRow(part.reach));
    }
    count = found;
  }
  return count;
}

}  // namespace
}  // namespace permea::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permea {

HWY_EXPORT(JoinAll);
HWY_EXPORT(JoinAbove);
HWY_EXPORT(FitsInRows);
HWY_EXPORT(FindContacts);

WalkTree::WalkTree(const Model& model) : choices_(model.dimension()), state_{} {
  constexpr int32_t kBeyondAnyWalk = 1 << 28;
  state_.interface.fill(kBeyondAnyWalk);
  std::fill(&state_.interface[2 * model.interface_dimension()],
            state_.interface.data() + 2 * model.dimension(), 0);
}

void WalkTree::Load(absl::Span<const uint16_t> turns) {
  length_ = static_cast<int>(turns.size());
  levels_ = std::bit_width(turns.size() - 1);
  PERMEA_CHECK(levels_ <= kMostLevels);
  leaves_ = 1 << levels_;
  turns_.assign(turns.begin(), turns.end());
  turns_.resize(leaves_, choices_.count());
  if (std::ssize(pieces_) < leaves_) pieces_.resize(leaves_);
  HWY_DYNAMIC_DISPATCH(JoinAll)(*this, pieces_.data());
}

bool WalkTree::Fits(int step, int turn, int level) {
  return HWY_DYNAMIC_DISPATCH(FitsInRows)(*this, state_, step, turn, level);
}

absl::Span<const int32_t> WalkTree::ContactsOfTail() {
  const int count = HWY_DYNAMIC_DISPATCH(FindContacts)(*this, state_);
  const absl::Span<int32_t> steps(state_.searches[0].nodes.data(), count);
  for (int32_t& step : steps) step -= leaves_;
  return steps;
}

absl::Span<const int32_t> WalkTree::Contacts() {
  state_.sides[kTail][0] = {
      .frame = kNoMotion, .reach = piece(1).reach, .node = 1, .level = levels_};
  state_.tail_parts = 1;
  return ContactsOfTail();
}

void WalkTree::Pivot(int step, int turn, int level) {
  turns_[step] = turn;
  HWY_DYNAMIC_DISPATCH(JoinAbove)(*this, pieces_.data(), step, level);
}

}  // namespace permea
#endif  // HWY_ONCE
