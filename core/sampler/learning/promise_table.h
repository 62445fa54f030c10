// Learns the table of promises.h, by one step towards the eigenvector in each round.
#ifndef PERMEA_CORE_SAMPLER_LEARNING_PROMISE_TABLE_H_
#define PERMEA_CORE_SAMPLER_LEARNING_PROMISE_TABLE_H_

#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "core/lattice/lattice.h"

namespace permea {

// `sums` are those of PromiseSums, from walks that were sampled under `promises`.
std::vector<int8_t> ImprovedPromises(const Lattice& lattice, std::vector<int8_t> promises,
                                     absl::Span<const double> sums);

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_LEARNING_PROMISE_TABLE_H_
