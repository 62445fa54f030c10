// The search behind an enumeration: the ways to begin a walk, and all ways to continue one.
#ifndef PERMEA_CORE_EXACT_BACKTRACKING_H_
#define PERMEA_CORE_EXACT_BACKTRACKING_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "core/exact/walk_counts.h"
#include "core/model/stop_flag.h"

namespace permea {

// The first steps of a walk. It stands for its images under the symmetries that keep the interface.
struct Prefix {
  std::vector<uint8_t> steps;  // directions of the lattice
  int images = 1;              // that keep v, m and x; the prefix itself is one
  bool mirrored = false;       // each of them has another, with the sides swapped
};

// Returns one prefix for each set of images. Saved progress depends on their order. Symmetries are
// used only in models like the paper's.
std::vector<Prefix> DistinctPrefixes(const Model& model, int length);

// Counts the walks that continue an image of the prefix by 1 to `more_steps` steps. Returns nothing
// if it is stopped.
std::optional<WalkCounts> CountContinuations(const Model& model, const Prefix& prefix,
                                             int more_steps, const StopFlag& stop);

}  // namespace permea

#endif  // PERMEA_CORE_EXACT_BACKTRACKING_H_
