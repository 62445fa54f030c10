// The search behind an enumeration: the ways to begin a walk, and all ways to continue one.
#ifndef PERMEA_CORE_EXACT_BACKTRACKING_H_
#define PERMEA_CORE_EXACT_BACKTRACKING_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "core/exact/walk_counts.h"
#include "core/model/stop_flag.h"

namespace permea {

// The interface is the span of the first axes.
struct Geometry {
  int dimension = 2;
  int interface_dimension = 1;
  bool has_sides() const { return interface_dimension == dimension - 1; }
};

// The first steps of a walk. It stands for its images under the symmetries that keep the interface.
struct Prefix {
  std::vector<uint8_t> steps;  // 2 * axis, plus 1 if the step goes backwards
  int images = 1;              // that keep v, m and x; the prefix itself is one
  bool mirrored = false;       // each of them has another, with the sides swapped
};

// One prefix for each set of images. Saved progress depends on their order.
std::vector<Prefix> DistinctPrefixes(const Geometry& geometry, int length);

// The walks that continue an image of the prefix by 1 to `more_steps` steps. Empty if stopped.
std::optional<WalkCounts> CountContinuations(const Geometry& geometry, const Prefix& prefix,
                                             int more_steps, const StopFlag& stop);

}  // namespace permea

#endif  // PERMEA_CORE_EXACT_BACKTRACKING_H_
