// The sizes of the walks of a swarm, from sums over their vertices that are exact at any length.
#ifndef PERMEA_CORE_SAMPLER_KERNEL_SIZES_H_
#define PERMEA_CORE_SAMPLER_KERNEL_SIZES_H_

#include <array>
#include <cstdint>

#include "core/histogram/tally.h"
#include "core/sampler/kernel/swarm.h"

namespace permea {

class Sizes {
 public:
  // Adds columns of its own to the swarm, which must outlive it.
  Sizes(const Model& model, Swarm& swarm);

  // Takes in the endpoints. Call it after each step, once no more rows are copied.
  void Extend();

  // Returns the sizes of a Tally.
  std::array<double, kSizeCount> Of(int walk) const {
    int64_t centre = 0;  // the square of the sum of the places
    for (int axis = 0; axis < dimension_; ++axis) {
      const int64_t sum = columns_.sums[axis][walk];
      centre += squared_units_[axis] * sum * sum;
    }
    const int64_t squares =
        (int64_t{columns_.high_squares[walk]} << kLowBits) + columns_.low_squares[walk];
    return {columns_.square[walk] * per_bond_, columns_.square_across[walk] * per_bond_,
            static_cast<double>(vertices_ * squares - centre) * per_gyration_};
  }

  // The rest is for the vector code. Places and their squares are those of Lattice::Place().
  static constexpr int kLowBits = 24;
  struct View {
    std::array<int32_t*, kLargestDimension> sums;
    // The sum of the squares is too large for one column.
    int32_t* low_squares;
    int32_t* high_squares;
    // These two are for the endpoint alone.
    int32_t* square;
    int32_t* square_across;
  };

 private:
  const Swarm& swarm_;
  int dimension_;
  int first_axis_across_;
  Site squared_units_;
  View columns_ = {};
  int64_t vertices_ = 1;
  double per_bond_;
  double per_gyration_ = 0;
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_KERNEL_SIZES_H_
