// A stretch of a walk on a hypercubic lattice, summed up in one cache line.
//
// Space is measured along eight directions, which the lattice's symmetries permute. They are the
// axes, each forwards and then backwards; in two dimensions the diagonals follow, and in three the
// last two are 0. So a point is a row of eight numbers, and a symmetry is a shuffle of a row.
#ifndef PERMEA_CORE_SAMPLER_PIVOT_PIECES_H_
#define PERMEA_CORE_SAMPLER_PIVOT_PIECES_H_

#include <array>
#include <cstdint>
#include <vector>

namespace permea {

inline constexpr int kRowSize = 8;
using StoredRow = std::array<int32_t, kRowSize>;
inline constexpr StoredRow kNoMotion = {0, 1, 2, 3, 4, 5, 6, 7};

// Both rows are in the frame of the piece's start, and in eighths of a bond.
struct alignas(64) Piece {
  // The place of its end. The lowest three bits of an entry name the entry that a row in the frame
  // of the end has for that direction.
  StoredRow motion;
  // How far its vertices reach in each direction. The vertex at its start is not among them.
  StoredRow reach;

  int EndAlong(int axis) const { return motion[2 * axis] >> 3; }
  int DirectionAtEnd(int axis) const { return motion[2 * axis] & (kRowSize - 1); }
};

// A step first applies a symmetry to the frame, and then moves along the frame's first axis. Its
// *turn* is the number of that symmetry. Every walk has equally many sequences of turns. Saved
// chains depend on these numbers.
class Turns {
 public:
  explicit Turns(int dimension);

  // Turn 0 goes straight on. The turns from count_onward() on step back, as only a first step can.
  int count() const { return static_cast<int>(steps_.size()) - 1; }
  int count_onward() const { return count_onward_; }
  // Returns the step of each turn, and then a piece without vertices.
  const std::vector<Piece>& steps() const { return steps_; }

 private:
  std::vector<Piece> steps_;
  int count_onward_;
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_PIVOT_PIECES_H_
