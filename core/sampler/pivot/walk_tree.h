// A self-avoiding walk as a binary tree of pieces, in which a pivot takes O(log n) time. The idea
// is Clisby's (arXiv:1005.1444). Here the tree never changes its shape: its leaves are the steps,
// and a pivot gives one of them another turn.
//
// Steps count from 0, and step i leaves vertex i. A *block* of level l is an aligned run of 2^l
// steps, as far as the walk has them. A block can be pivoted as a walk of its own.
#ifndef PERMEA_CORE_SAMPLER_PIVOT_WALK_TREE_H_
#define PERMEA_CORE_SAMPLER_PIVOT_WALK_TREE_H_

#include <array>
#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "core/model/model.h"
#include "core/sampler/pivot/pieces.h"

namespace permea {

class WalkTree {
 public:
  static constexpr int kMostLevels = 22;

  // The model must be on a hypercubic lattice. Load() must come before all else.
  explicit WalkTree(const Model& model);

  // Takes the turn of each step, in O(n) time. The walk need not avoid itself.
  void Load(absl::Span<const uint16_t> turns);
  absl::Span<const uint16_t> turns() const { return {turns_.data(), static_cast<size_t>(length_)}; }

  int length() const { return length_; }
  // Returns the level of the block that is the whole walk.
  int levels() const { return levels_; }
  const Turns& choices() const { return choices_; }

  // Returns whether the two parts of a block would avoid each other, if this step had this turn.
  bool Fits(int step, int turn, int level);
  // Requires that the last Fits() was for the whole walk, and returned true. Lists the steps, from
  // that one on, that would end in the interface, last first. It visits only the pieces that the
  // interface cuts. The list is good until the next call.
  absl::Span<const int32_t> ContactsOfTail();
  // Does the same for all steps of the walk as it is.
  absl::Span<const int32_t> Contacts();
  // Gives a step its turn. The blocks above `level` are then out of date.
  void Pivot(int step, int turn, int level);

  // Nodes are numbered as in a heap: the root is 1, and node i has the halves 2i and 2i + 1.
  int NodeOf(int step, int level) const { return (leaves_ + step) >> level; }
  const Piece& piece(int node) const {
    return node < leaves_ ? pieces_[node] : choices_.steps()[turns_[node - leaves_]];
  }

  // The rest is for the vector code.
  static constexpr int kHead = 0;
  static constexpr int kTail = 1;
  struct alignas(32) Part {
    StoredRow frame;  // of its start
    StoredRow reach;
    StoredRow hull;  // the reach of it and of the parts between it and the pivot
    int node;
    int level;
  };
  struct Search {
    std::vector<StoredRow> frames;
    std::vector<int32_t> nodes;
  };
  struct State {
    // The head has the parts before the pivot and the tail those after it, each from the pivot
    // outwards.
    std::array<std::array<Part, kMostLevels + 2>, 2> sides;
    int tail_parts = 0;
    StoredRow interface;  // its reach
    std::array<Search, 2> searches;
  };

 private:
  const Turns choices_;
  int length_ = 0;
  int levels_ = 0;
  int leaves_ = 0;
  std::vector<uint16_t> turns_;  // the leaves beyond the walk have the piece without vertices
  std::vector<Piece> pieces_;    // of the other nodes
  State state_;
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_PIVOT_WALK_TREE_H_
