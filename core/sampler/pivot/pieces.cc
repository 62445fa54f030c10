#include "core/sampler/pivot/pieces.h"

#include <algorithm>

#include "core/lattice/lattice.h"

namespace permea {
namespace {

// Nothing overlaps a reach that is this far below zero, and the sum of two still fits in 32 bits.
constexpr int32_t kNoReach = -(1 << 29);

std::vector<Site> RowDirections(int dimension) {
  std::vector<Site> directions;
  for (int axis = 0; axis < dimension; ++axis) {
    for (int sign : {1, -1}) directions.emplace_back()[axis] = sign;
  }
  if (dimension == 2) directions.insert(directions.end(), {{1, 1}, {-1, -1}, {1, -1}, {-1, 1}});
  directions.resize(kRowSize);
  return directions;
}

// The symmetry takes axis i to axes[i], and reverses it if bit i of `reversed` is set.
Piece StepAfter(const std::vector<Site>& directions, const Site& axes, int reversed) {
  Piece step;
  for (int entry = 0; entry < kRowSize; ++entry) {
    Site image = {};
    for (int axis = 0; axis < kLargestDimension; ++axis) {
      image[axes[axis]] = directions[entry][axis] * ((reversed >> axis & 1) != 0 ? -1 : 1);
    }
    step.reach[entry] = kRowSize * image[0];
    step.motion[entry] =
        step.reach[entry] + (std::ranges::find(directions, image) - directions.begin());
  }
  return step;
}

}  // namespace

Turns::Turns(int dimension) {
  const std::vector<Site> directions = RowDirections(dimension);
  Site axes = {0, 1, 2, 3};
  do {
    for (int reversed = 0; reversed < 1 << dimension; ++reversed) {
      steps_.push_back(StepAfter(directions, axes, reversed));
    }
  } while (std::next_permutation(axes.begin(), axes.begin() + dimension));

  std::vector<Piece> onward;
  std::vector<Piece> back;
  for (const Piece& step : steps_) (step.EndAlong(0) < 0 ? back : onward).push_back(step);
  count_onward_ = static_cast<int>(onward.size());
  std::ranges::copy(back, std::ranges::copy(onward, steps_.begin()).out);

  Piece nothing = {.motion = kNoMotion};
  nothing.reach.fill(kNoReach);
  steps_.push_back(nothing);
}

}  // namespace permea
