// The baseline: flatPERM as Prellberg and Krawczyk describe it, Phys. Rev. Lett. 92, 120602 (2004).
//
// A walk is pruned or enriched by its weight over the running estimate of its bin, corrected by the
// bin's effective number of samples. It tallies every length, but only the weight: no moments.
#ifndef PERMEA_TESTS_BENCHMARKS_SAMPLER_TEXTBOOK_H_
#define PERMEA_TESTS_BENCHMARKS_SAMPLER_TEXTBOOK_H_

#include <cstdint>

#include "core/model/model.h"
#include "tests/benchmarks/sampler/measurement.h"

namespace permea {

// For a model with one or two binned quantities, other than `full`, that does not fix y or u. A
// polymer may be a trail, have a wall and bin its contacts, on the square, triangular or cubic
// lattice. It has no turns, sequence or ceiling, and needs a byte for every site within its reach.
//
// The warm-up is not charged, nor are the first tours before it.
Measurement RunTextbook(const Model& model, int length, double warm_up_seconds, double seconds,
                        uint64_t seed);

}  // namespace permea

#endif  // PERMEA_TESTS_BENCHMARKS_SAMPLER_TEXTBOOK_H_
