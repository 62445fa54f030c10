// Everything that decides a sampling job's results, checked and with its defaults filled in.
#ifndef PERMEA_CORE_SAMPLER_GUIDE_PLAN_H_
#define PERMEA_CORE_SAMPLER_GUIDE_PLAN_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/model/focus.h"
#include "core/model/model.h"

namespace permea {

inline constexpr int kLongestWalk = 16384;

struct PlanRequest {
  int length = 0;
  Focus focus;
  uint64_t seed = 0;
  uint64_t stream = 0;
  // Beside `length`. Empty: all, or a ladder where they would be too large.
  std::vector<int> kept_lengths;
  // The job's first budget, which sets only how long the guide is learned.
  std::optional<double> seconds;
  std::optional<uint64_t> tours;
};

struct Plan {
  Model model;
  int length;
  Focus focus;
  uint64_t seed;
  uint64_t stream;
  std::vector<int> kept_lengths;  // ascending; the last is `length`
  int batches;
  double learning_steps;
};

// Quick at any size: it allocates no tables. Fails with kInvalidArgument.
absl::StatusOr<Plan> MakePlan(const Model& model, const PlanRequest& request);

// Two plans draw the same random numbers exactly when this text is equal.
std::string RandomStreamName(const Plan& plan);

// The most memory that the job holds, in bytes, with this many Samplers or learning tasks at once.
double PeakBytes(const Plan& plan, int samplers);

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_GUIDE_PLAN_H_
