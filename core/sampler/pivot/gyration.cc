#include "core/sampler/pivot/gyration.h"

namespace permea {

Gyration::Gyration(const Model& model, const WalkTree& tree)
    : tree_(tree), dimension_(model.dimension()), first_axis_across_(model.interface_dimension()) {}

void Gyration::Load() {
  sums_.resize(tree_.NodeOf(0, 0));
  for (int node = tree_.NodeOf(0, 0) - 1; node > 0; --node) Join(node);
}

void Gyration::Pivot(int step) {
  for (int node = tree_.NodeOf(step, 1); node > 0; node /= 2) Join(node);
}

std::array<double, kSizeCount> Gyration::Sizes() const {
  const Sums whole = SumsOf(1);
  const double vertices = whole.vertices + 1;
  double square = 0;
  double square_across = 0;
  double gyration = whole.squares / vertices;
  for (int axis = 0; axis < dimension_; ++axis) {
    const double end = tree_.piece(1).EndAlong(axis);
    const double centre = whole.places[axis] / vertices;
    square += end * end;
    if (axis >= first_axis_across_) square_across += end * end;
    gyration -= centre * centre;
  }
  return {square, square_across, gyration};
}

inline Gyration::Sums Gyration::SumsOf(int node) const {
  if (node < tree_.NodeOf(0, 0)) return sums_[node];
  Sums step;
  for (int axis = 0; axis < dimension_; ++axis) {
    step.places[axis] = tree_.piece(node).EndAlong(axis);
    step.squares += step.places[axis] * step.places[axis];
  }
  step.vertices = step.squares;  // 0 beyond the walk
  return step;
}

void Gyration::Join(int node) {
  const Piece& first = tree_.piece(2 * node);
  const Sums second = SumsOf(2 * node + 1);
  Sums both = SumsOf(2 * node);
  both.vertices += second.vertices;
  both.squares += second.squares;
  for (int axis = 0; axis < dimension_; ++axis) {
    const int direction = first.DirectionAtEnd(axis);
    const double turned = second.places[direction / 2] * (1 - 2 * (direction % 2));
    const double shift = first.EndAlong(axis);
    both.places[axis] += turned + second.vertices * shift;
    both.squares += shift * (2 * turned + second.vertices * shift);
  }
  sums_[node] = both;
}

}  // namespace permea
