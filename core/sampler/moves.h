// What a step does to a walk's counts and to its carried weight, as a table.
#ifndef PERMEA_CORE_SAMPLER_MOVES_H_
#define PERMEA_CORE_SAMPLER_MOVES_H_

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "core/sampler/guide.h"
#include "core/sampler/walk.h"

namespace permea {

struct Move {
  // Added to the bits of a Walk. The distance is its top field, so a fall borrows from no other.
  uint64_t walk;
  uint32_t weight;  // in ticks
};

class Moves {
 public:
  explicit Moves(const Guide& guide) {
    const PerQuantity<int32_t>& carried = guide.carried_weights();
    const HeightRule rule = guide.plan().model.height_rule();
    for (int from = -kFar; from <= kFar; ++from) {
      for (int16_t rise = -1; rise <= 1; ++rise) {
        const int to = from + rise;
        moves_[from + kFar][rise + 1] = {
            std::bit_cast<uint64_t>(Walk{1, to < 0, to == 0, rise}),
            static_cast<uint32_t>((to < 0) * carried.below + (to == 0) * carried.interface +
                                  (HeightOf(rule, to) - HeightOf(rule, from)) * carried.height)};
      }
    }
  }

  // A fall, a level step and a rise, for the bits of a Walk.
  const std::array<Move, 4>& From(uint64_t walk) const {
    const int64_t distance = static_cast<int64_t>(walk) >> 48;
    return moves_[std::min<int64_t>(std::max<int64_t>(distance, -kFar), kFar) + kFar];
  }

 private:
  static_assert(std::endian::native == std::endian::little);

  std::array<std::array<Move, 4>, 2 * kFar + 1> moves_ = {};  // four, to make the stride even
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_MOVES_H_
