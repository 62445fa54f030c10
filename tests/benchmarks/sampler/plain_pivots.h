// The baseline of the pivot method: what a careful physicist would write in an afternoon, for the
// square lattice and one weight.
//
// It keeps the place of every vertex, so an accepted pivot takes O(n) time. Bounding boxes find
// collisions quickly. Half of its pivots are even along the walk, and half in the logarithm of
// their distance from the origin.
#ifndef PERMEA_TESTS_BENCHMARKS_SAMPLER_PLAIN_PIVOTS_H_
#define PERMEA_TESTS_BENCHMARKS_SAMPLER_PLAIN_PIVOTS_H_

#include <cstdint>

#include "core/histogram/histogram.h"

namespace permea {

// Returns <m> from so many CPU seconds in kMeasuredBatches, after a warm-up that is not counted.
// The length is a power of two.
Estimate PlainPivotContacts(int length, double weight, double seconds, uint64_t seed);

}  // namespace permea

#endif  // PERMEA_TESTS_BENCHMARKS_SAMPLER_PLAIN_PIVOTS_H_
