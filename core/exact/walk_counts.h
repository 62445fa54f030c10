// Exact numbers of self-avoiding walks, such as s_n(v, m, x), and the tallies that follow from
// them.
#ifndef PERMEA_CORE_EXACT_WALK_COUNTS_H_
#define PERMEA_CORE_EXACT_WALK_COUNTS_H_

#include <compare>
#include <cstdint>
#include <map>

#include "core/histogram/tally.h"
#include "core/model/model.h"

namespace permea {

// The length of a walk, and its counts in the model's three slots. In place of a height, `distance`
// is the endpoint's signed distance x from the interface. Where the interface does not divide the
// lattice, v and x are 0.
struct WalkClass {
  int length = 0;
  int below = 0;
  int interface = 0;
  int distance = 0;
  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy takes the 0 inside <=> for a pointer.
  friend auto operator<=>(const WalkClass&, const WalkClass&) = default;
};

// Classes without walks are absent.
using WalkCounts = std::map<WalkClass, uint64_t>;

// Bins and weighs the walks of one length, which are those of the model's lattice and interface.
Tally ExactTally(const Model& model, int length, const WalkCounts& counts);

}  // namespace permea

#endif  // PERMEA_CORE_EXACT_WALK_COUNTS_H_
