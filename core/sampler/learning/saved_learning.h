// What learning has found, as bytes. Stores hold these, so the format has a version.
//
// Little-endian: the version and the number of finished rounds, 32 bits each; then, for each demand
// and each knot of the last finished round, ln Z and the shares over the grid as 32-bit floats.
// If the next round has begun, the number of its finished tasks follows in 32 bits, and then their
// summed samples as doubles, by knot and bin.
//
// The version is the number of the Edition. In the second, the Promises follow the demands, and
// the PromiseSums follow the samples.
#ifndef PERMEA_CORE_SAMPLER_LEARNING_SAVED_LEARNING_H_
#define PERMEA_CORE_SAMPLER_LEARNING_SAVED_LEARNING_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "core/sampler/guide/promises.h"
#include "core/sampler/learning/demand.h"
#include "core/sampler/learning/schedule.h"

namespace permea {

// A round can take minutes, so its first tasks are saved before it has finished.
struct LearningProgress {
  size_t finished_rounds = 0;
  uint32_t finished_tasks = 0;
  // The sums of each knot's bins, and then the PromiseSums; empty without such tasks.
  std::vector<std::vector<double>> samples;
  Promises promises;
};

std::string SaveLearning(const LearningProgress& progress, absl::Span<const Demand> demands);

// Returns the plan with the edition in which these bytes were begun.
Plan AsBegun(Plan plan, absl::string_view saved);

// Gives the demands their knots.
absl::StatusOr<LearningProgress> RestoreLearning(absl::string_view saved, const Plan& plan,
                                                 absl::Span<const LearningRound> rounds,
                                                 absl::Span<Demand> demands);

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_LEARNING_SAVED_LEARNING_H_
