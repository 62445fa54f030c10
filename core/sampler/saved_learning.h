// What learning has found, as bytes. Stores hold these, so the format has a version.
//
// Little-endian: the version and the number of finished rounds, 32 bits each; then, for each demand
// and each knot of the last finished round, ln Z and the shares over the grid as 32-bit floats.
#ifndef PERMEA_CORE_SAMPLER_SAVED_LEARNING_H_
#define PERMEA_CORE_SAMPLER_SAVED_LEARNING_H_

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "core/sampler/demand.h"
#include "core/sampler/learning_schedule.h"

namespace permea {

std::string SaveLearning(size_t finished_rounds, absl::Span<const Demand> demands);

// Gives the demands their knots, and returns the number of finished rounds.
absl::StatusOr<size_t> RestoreLearning(absl::string_view saved,
                                       absl::Span<const LearningRound> rounds,
                                       absl::Span<Demand> demands);

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_SAVED_LEARNING_H_
