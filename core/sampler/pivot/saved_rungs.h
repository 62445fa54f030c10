// The rungs of a pivot job, as bytes. Stores hold these, so the format has a version.
//
// The version and the number of rungs come first, in 32 bits each. Then, for each rung by ascending
// length:
//
// - in 32 bits: its length, stage, round and centre, the number of chains that have a walk, and the
//   number of those that have run in this round;
// - as doubles: its sweeps, what it has spent, and the ends of its reach and of its proven reach;
// - the importance of each bin, in 32 bits;
// - if a chain has run: the round's samples, round trips and fewest round trips, as doubles by bin;
// - for each chain with a walk: its number, whether it has run, and its farthest bin, in 32 bits,
//   and then its packed walk.
#ifndef PERMEA_CORE_SAMPLER_PIVOT_SAVED_RUNGS_H_
#define PERMEA_CORE_SAMPLER_PIVOT_SAVED_RUNGS_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/sampler/pivot/rung.h"

namespace permea {

std::string SaveRungs(const std::vector<Rung>& rungs);

// Returns a rung for each kept length of the plan. One that was not saved starts afresh, as it may
// under a guide with other lengths.
absl::StatusOr<std::vector<Rung>> RestoreRungs(const Plan& plan, absl::string_view saved);

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_PIVOT_SAVED_RUNGS_H_
