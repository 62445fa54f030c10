// Makes the walk with which a chain begins.
//
// Pivots mend the small features of a long walk only after many attempts for each of its
// steps, so a chain cannot begin with a rod. The walk is put together from short ones instead,
// which are drawn exactly. Two halves are pivoted until they fit, and the whole is then pivoted
// about their joint until it has forgotten that.
#ifndef PERMEA_CORE_SAMPLER_PIVOT_GROWTH_H_
#define PERMEA_CORE_SAMPLER_PIVOT_GROWTH_H_

#include "core/model/stop_flag.h"
#include "core/sampler/guide/random_stream.h"
#include "core/sampler/pivot/walk_tree.h"

namespace permea {

// Leaves in the tree a walk that is very nearly uniform among all of its length, in O(n) time. If
// it is stopped, the walk is of no use.
void GrowWalk(int length, RandomStream& random, const StopFlag& stop, WalkTree& tree);

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_PIVOT_GROWTH_H_
