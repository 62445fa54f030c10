// The searches behind an enumeration, which find all ways to continue a walk.
#ifndef PERMEA_CORE_EXACT_BACKTRACKING_H_
#define PERMEA_CORE_EXACT_BACKTRACKING_H_

#include <optional>

#include "core/exact/prefixes.h"
#include "core/exact/walk_counts.h"
#include "core/model/stop_flag.h"

namespace permea {

// Both count the walks that continue an image of the prefix by 1 to `more_steps` steps, and return
// nothing if they are stopped. The first is several times quicker, and requires HasPlainWalks().
std::optional<WalkCounts> CountPlainWalks(const Model& model, const Prefix& prefix, int more_steps,
                                          const StopFlag& stop);
std::optional<WalkCounts> CountPolymers(const Model& model, const Prefix& prefix, int more_steps,
                                        const StopFlag& stop);

}  // namespace permea

#endif  // PERMEA_CORE_EXACT_BACKTRACKING_H_
