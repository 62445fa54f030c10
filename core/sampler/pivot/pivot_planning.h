// The parts of planning that are the pivot method's own, and the focus that suits it.
#ifndef PERMEA_CORE_SAMPLER_PIVOT_PIVOT_PLANNING_H_
#define PERMEA_CORE_SAMPLER_PIVOT_PIVOT_PLANNING_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "core/sampler/guide/plan.h"
#include "core/sampler/pivot/walk_tree.h"

namespace permea {

inline constexpr int kLongestPivotedWalk = 1 << WalkTree::kMostLevels;

// Returns the repeated halves of a length, ascending.
std::vector<int> PivotLadder(int longest);

// Returns why pivots are hopeless at this weight, with the remedy, or an empty text.
std::string ObjectionToPivots(const Plan& plan, double weight);

// Gives a plan its batches and its learning steps, for a first budget. Fails with kInvalidArgument
// if pivots can sample none of its focus, or its chains would be too large to save.
absl::Status CompletePivotPlan(std::optional<double> seconds, std::optional<uint64_t> tours,
                               Plan& plan);

// Works as PeakBytes() does.
double PivotPeakBytes(const Plan& plan, int runners);

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_PIVOT_PIVOT_PLANNING_H_
