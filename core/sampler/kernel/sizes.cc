#include "core/sampler/kernel/sizes.h"

#include "core/lattice/lattices.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/sampler/kernel/sizes.cc"
#include "hwy/foreach_target.h"  // must precede the vector code
// clang-format off
#include "core/sampler/kernel/lanes-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace permea::HWY_NAMESPACE {
namespace {

template <const Lattice& kLattice>
void AddEndpoints(const SwarmView walks, const Sizes::View sizes, int first_axis_across) {
  constexpr int kDimension = kLattice.dimension;
  for (int i = 0; i < walks.size; i += LaneCount()) {
    Ints square = All(0);
    Ints across = All(0);
#pragma GCC unroll 4
    for (int axis = 0; axis < kDimension; ++axis) {
      Ints doubled = All(0);
#pragma GCC unroll 4
      for (int other = 0; other < kDimension; ++other) {
        const int factor = kLattice.doubled_axes[axis][other];
        if (factor != 0) doubled += Read(walks.end[other] + i) * All(factor);
      }
      const Ints place = hn::ShiftRight<1>(doubled);
      const Ints part = place * place * All(kLattice.squared_units[axis]);
      square += part;
      if (axis >= first_axis_across) across += part;
      Write(sizes.sums[axis] + i, Read(sizes.sums[axis] + i) + place);
    }
    const Ints low = Read(sizes.low_squares + i) + square;
    Write(sizes.low_squares + i, low & All((1 << Sizes::kLowBits) - 1));
    Write(sizes.high_squares + i,
          Read(sizes.high_squares + i) + hn::ShiftRight<Sizes::kLowBits>(low));
    Write(sizes.square + i, square);
    Write(sizes.square_across + i, across);
  }
}

void AddEndpointsInLanes(const Swarm& swarm, const Sizes::View& sizes, int first_axis_across) {
  const auto add = ForLattice(*swarm.lattice,
                              []<const Lattice & kLattice>() { return &AddEndpoints<kLattice>; });
  add(swarm, sizes, first_axis_across);
}

}  // namespace
}  // namespace permea::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permea {

HWY_EXPORT(AddEndpointsInLanes);

Sizes::Sizes(const Model& model, Swarm& swarm)
    : swarm_(swarm),
      dimension_(model.dimension()),
      first_axis_across_(model.interface_dimension()),
      squared_units_(model.lattice().squared_units),
      per_bond_(1.0 / model.lattice().SquaredBond()) {
  for (int axis = 0; axis < dimension_; ++axis) columns_.sums[axis] = swarm.columns.Add();
  columns_.low_squares = swarm.columns.Add();
  columns_.high_squares = swarm.columns.Add();
  columns_.square = swarm.uncopied.Add();
  columns_.square_across = swarm.uncopied.Add();
}

void Sizes::Extend() {
  HWY_DYNAMIC_DISPATCH(AddEndpointsInLanes)(swarm_, columns_, first_axis_across_);
  vertices_ = swarm_.length + 1;
  per_gyration_ = per_bond_ / static_cast<double>(vertices_ * vertices_);
}

}  // namespace permea
#endif  // HWY_ONCE
