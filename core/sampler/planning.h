// Turns a request for a job into its plan, and says how much memory that needs.
#ifndef PERMEA_CORE_SAMPLER_PLANNING_H_
#define PERMEA_CORE_SAMPLER_PLANNING_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/sampler/guide/plan.h"

namespace permea {

struct PlanRequest {
  int length = 0;
  Focus focus;
  uint64_t seed = 0;
  uint64_t stream = 0;
  // The lengths to keep beside `length`. If it is empty, all are kept, or a ladder of them where
  // all would be too large.
  std::vector<int> kept_lengths;
  // The job's first budget, which sets only how long the guide is learned.
  std::optional<double> seconds;
  std::optional<uint64_t> tours;
};

// It allocates no tables, so it is quick at any size. It fails with kInvalidArgument.
absl::StatusOr<Plan> MakePlan(const Model& model, const PlanRequest& request);

int LongestWalk(const Model& model);

// Returns a remark for the user if another method would do the job far better, or an empty text.
std::string AdviceOn(const Plan& plan);

// Returns the most memory that the job holds, in bytes, with this many units or learning tasks
// at once.
double PeakBytes(const Plan& plan, int samplers);

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_PLANNING_H_
