// Learns the promises of promises.h, by one step in each round.
#ifndef PERMEA_CORE_SAMPLER_LEARNING_PROMISE_TABLE_H_
#define PERMEA_CORE_SAMPLER_LEARNING_PROMISE_TABLE_H_

#include "absl/types/span.h"
#include "core/sampler/guide/promises.h"

namespace permea {

// `sums` are those of PromiseSums, from walks that were sampled under `promises`.
void ImprovePromises(absl::Span<const double> sums, Promises& promises);

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_LEARNING_PROMISE_TABLE_H_
