// Exact numbers of walks, such as s_n(v, m, x), and the tallies that follow from
// them.
#ifndef PERMEA_CORE_EXACT_WALK_COUNTS_H_
#define PERMEA_CORE_EXACT_WALK_COUNTS_H_

#include <compare>
#include <cstdint>
#include <map>

#include "core/histogram/tally.h"
#include "core/model/model.h"

namespace permea {

// The length of a walk, and its counts in the model's slots. In place of a height, `distance` is
// the endpoint's signed distance x from the interface. Where the interface does not divide the
// lattice, v and x are 0. A polymer may have 0 for whatever it omits.
struct WalkClass {
  int length = 0;
  int below = 0;
  int interface = 0;
  int distance = 0;
  int contacts = 0;
  int turns = 0;
  // What is added up over the class. For 0, that is 1 for each walk. For i from 1 to kSizeCount, it
  // is size i - 1 of a Tally, times SizeDivisor().
  int sum = 0;

  Counts counts() const { return {below, interface, distance, contacts, turns}; }
  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy takes the 0 inside <=> for a pointer.
  friend auto operator<=>(const WalkClass&, const WalkClass&) = default;

  // A structured binding has the first four members, as programs for the paper's models expect.
  template <size_t kIndex>
  int get() const {
    return std::array{length, below, interface, distance}[kIndex];
  }
};

// Returns the factor that makes a whole number of every walk's size.
int64_t SizeDivisor(const Lattice& lattice, const WalkClass& walk);

// Classes without walks are absent.
using WalkCounts = std::map<WalkClass, uint64_t>;

// Bins and weighs the walks of one length, which are those of the model's lattice and interface.
Tally ExactTally(const Model& model, int length, const WalkCounts& counts);

}  // namespace permea

template <>
struct std::tuple_size<permea::WalkClass> : std::integral_constant<size_t, 4> {};
template <size_t kIndex>
struct std::tuple_element<kIndex, permea::WalkClass> : std::type_identity<const int> {};

#endif  // PERMEA_CORE_EXACT_WALK_COUNTS_H_
