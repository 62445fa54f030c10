#include "core/sampler/planning.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/histogram/tally.h"
#include "core/model/bin_layout.h"
#include "core/model/pivoting.h"
#include "core/sampler/guide/promises.h"
#include "core/sampler/kernel/kernel.h"
#include "core/sampler/learning/schedule.h"
#include "core/sampler/pivot/pivot_planning.h"

namespace permea {
namespace {

constexpr int kManyBatches = 32;
constexpr int kFewBatches = 16;
// A job's tallies are written whole at each checkpoint, also the one that follows Ctrl-C.
constexpr double kComfortableTallyBytes = 256.0 * (1 << 20);
constexpr int kAlwaysKept = 32;

// A short job learns for this part of its budget, but for no less than the floor.
constexpr double kLearningShare = 0.1;
constexpr double kLearningFloorSteps = 3e7;
constexpr double kNominalStepsPerSecond = 3e7;

double BatchBytes(const Model& model, const std::vector<int>& lengths) {
  return BinsAt(model, lengths) * ChannelCount(model) * sizeof(double);
}

// Returns the short lengths, the multiples of `rung`, and the repeated halves of the longest, since
// phi^(n) needs the half of a length.
std::vector<int> Ladder(int longest, int rung) {
  std::set<int> lengths;
  for (int n = 1; n <= longest; ++n) {
    if (n <= kAlwaysKept || n % rung == 0) lengths.insert(n);
  }
  for (int n = longest; n > 0; n /= 2) lengths.insert(n);
  return {lengths.begin(), lengths.end()};
}

std::vector<int> DefaultLengths(const Model& model, int longest) {
  std::vector<int> lengths = Ladder(longest, 1);
  if (BatchBytes(model, lengths) * kManyBatches <= kComfortableTallyBytes) return lengths;
  // Thinning stops at a few rungs, since the longest length then takes most of the room.
  for (int rung = 8;; rung *= 2) {
    lengths = Ladder(longest, rung);
    if (BatchBytes(model, lengths) * kFewBatches <= kComfortableTallyBytes || 8 * rung > longest) {
      return lengths;
    }
  }
}

absl::StatusOr<std::vector<int>> KeptLengths(const Model& model, const PlanRequest& request) {
  if (request.kept_lengths.empty()) {
    return model.pivoted() ? PivotLadder(request.length) : DefaultLengths(model, request.length);
  }
  std::set<int> lengths = {request.length};
  for (int length : request.kept_lengths) {
    if (length < 1 || length > request.length) {
      return absl::InvalidArgumentError(absl::StrCat("a job of length ", request.length,
                                                     " cannot keep length ", length,
                                                     "; keep lengths from 1 to ", request.length));
    }
    lengths.insert(length);
  }
  return std::vector<int>(lengths.begin(), lengths.end());
}

double LearningSteps(const Model& model, const PlanRequest& request) {
  double steps = AmpleLearningSteps(model, request.length);
  // The variance of ln Z grows as the length over the number of walks.
  const double floor = std::max(kLearningFloorSteps, 3.0 * request.length * request.length);
  const auto limit_to = [&](double budget_steps) {
    steps = std::min(steps, std::max(floor, kLearningShare * budget_steps));
  };
  if (request.seconds.has_value()) limit_to(*request.seconds * kNominalStepsPerSecond);
  if (request.tours.has_value()) {
    limit_to(static_cast<double>(*request.tours) * kWalksPerTour * request.length);
  }
  return steps;
}

}  // namespace

absl::StatusOr<Plan> MakePlan(const Model& model, const PlanRequest& request) {
  if (model.directed()) {
    return absl::InvalidArgumentError(
        "directed walks are solved exactly, so there is nothing to simulate; query the model "
        "directly");
  }
  if (request.length < 1 || request.length > LongestWalk(model)) {
    const bool pivots_could = request.length > 0 && !model.pivoted() && CanBePivoted(model);
    return absl::InvalidArgumentError(absl::StrCat(
        "length ", request.length, " is out of range; use a length from 1 to ", LongestWalk(model),
        pivots_could ? absl::StrCat(", or the method pivot, which goes up to ", kLongestPivotedWalk)
                     : ""));
  }
  Plan plan = {model, request.length, request.focus, request.seed, request.stream};
  PERMEA_ASSIGN_OR_RETURN(plan.kept_lengths, KeptLengths(model, request));
  if (model.pivoted()) {
    PERMEA_RETURN_IF_ERROR(CompletePivotPlan(request.seconds, request.tours, plan));
    return plan;
  }
  const bool roomy = BatchBytes(model, plan.kept_lengths) * kManyBatches <= kComfortableTallyBytes;
  plan.batches = roomy ? kManyBatches : kFewBatches;
  plan.learning_steps = LearningSteps(model, request);
  return plan;
}

int LongestWalk(const Model& model) { return model.pivoted() ? kLongestPivotedWalk : kLongestWalk; }

std::string AdviceOn(const Plan& plan) {
  const Model& model = plan.model;
  if (model.pivoted()) return ObjectionToPivots(plan, plan.focus.interface.high);
  if (!CanBePivoted(model) || !PivotsWinByFar(model, plan.length, plan.focus.interface.high)) {
    return "";
  }
  return "at this length and focus the method pivot gives the same errors in a small part of the "
         "time; use it, unless you need ln Z itself or every length";
}

double PeakBytes(const Plan& plan, int samplers) {
  if (plan.model.pivoted()) return PivotPeakBytes(plan, samplers);
  constexpr double kFixedBytes = 64 << 20;    // the demands, and the anticipation
  constexpr double kScratchBytesPerBin = 48;  // of a task that builds or measures one length
  const Model& model = plan.model;
  const double guide = kFixedBytes + sizeof(int32_t) * BinsAt(model, Ladder(plan.length, 1));
  const double kernel = Kernel::Bytes(plan);
  const double longest_bins = BinsAt(model, {plan.length});

  const LearningRound last = LearningRounds(plan).back();
  const double sums = BinsAt(model, last.knots) + PromiseSumCount(FirstPromises(plan));
  const double learning = sums * (sizeof(float) * (last.tasks + 1) +
                                  sizeof(double) * samplers * !model.has_simplex_bins()) +
                          samplers * (kernel + kScratchBytesPerBin * longest_bins);

  const double batch = BatchBytes(model, plan.kept_lengths);
  const double scales = sizeof(int32_t) * BinsAt(model, plan.kept_lengths);
  // Checking the precision, or a query, pools and reweights a copy of the longest length.
  const double query = 3 * plan.batches * BatchBytes(model, {plan.length});
  const double production = plan.batches * batch + scales + query + samplers * (kernel + batch);
  return guide + std::max(learning, production);
}

}  // namespace permea
