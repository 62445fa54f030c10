#include "core/sampler/pivot/pivot_planning.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "core/histogram/pool.h"
#include "core/model/bin_layout.h"
#include "core/model/pivoting.h"
#include "core/sampler/pivot/packed_walk.h"
#include "core/sampler/pivot/rung.h"

namespace permea {
namespace {

constexpr int kShortestOfLadder = 4;
// A chain costs a few attempts for each of its steps before it gives a sample, so long walks have
// half as many.
constexpr int kLongestWithAllChains = 8192;
// Every checkpoint holds all chains, and a store takes no more of them.
constexpr double kMostSavedBytes = 200e6;

// Learning may take this part of a job's first budget, and so may the warm-up.
constexpr double kPreparingShare = 0.1;
// Without a limit on time or tours, it may take as long as this many tours.
constexpr double kAmpleTours = 2e6;

// This is about what two cores make.
double NominalAttemptsPerSecond(int length) {
  return 8e8 / std::pow(std::max(12.0, std::log2(length)), 2);
}

// Each bin has its importance, and three sums while it is learned.
double SavedBytes(const Plan& plan) {
  const Turns choices(plan.model.dimension());
  double bytes = BinsAt(plan.model, plan.kept_lengths) * (sizeof(int32_t) + 3 * sizeof(double));
  for (int length : plan.kept_lengths) bytes += 1.0 * plan.batches * PackedBytes(choices, length);
  return bytes;
}

}  // namespace

std::vector<int> PivotLadder(int longest) {
  std::vector<int> lengths = {longest};
  while (lengths.front() / 2 >= kShortestOfLadder)
    lengths.insert(lengths.begin(), lengths.front() / 2);
  return lengths;
}

std::string ObjectionToPivots(const Plan& plan, double weight) {
  const double limit = HighestPivotWeight(plan.model, plan.length);
  if (weight <= limit) return "";
  return absl::StrCat("at w = ", FormatWeight(weight), " a walk of length ", plan.length,
                      " is so firmly localised that pivots hardly move it, and give no reliable "
                      "answer; keep the focus well below w = ",
                      FormatWeight(limit), ", or use flatPERM, which is at its best there");
}

absl::Status CompletePivotPlan(std::optional<double> seconds, std::optional<uint64_t> tours,
                               Plan& plan) {
  if (std::string objection = ObjectionToPivots(plan, plan.focus.interface.low);
      !objection.empty()) {
    return absl::InvalidArgumentError(objection);
  }
  plan.batches = kMostReplicates / (plan.length <= kLongestWithAllChains ? 1 : 2);
  if (SavedBytes(plan) > kMostSavedBytes) {
    return absl::InvalidArgumentError(
        "each kept length has chains of its own, and these would be too large for a checkpoint; "
        "keep fewer lengths, or share them among several jobs");
  }
  double sweeps = 0;
  for (size_t i = 0; i < plan.kept_lengths.size(); ++i) sweeps += SweepsInATour(plan, i);
  double budget = kAmpleTours / kPreparingShare;
  if (tours) budget = std::min(budget, static_cast<double>(*tours));
  if (seconds) {
    budget = std::min(
        budget, *seconds * NominalAttemptsPerSecond(plan.length) / kAttemptsInASweep / sweeps);
  }
  plan.learning_steps = std::max(1.0, kPreparingShare * budget * kAttemptsInASweep);
  return absl::OkStatus();
}

double PivotPeakBytes(const Plan& plan, int runners) {
  constexpr double kFixedBytes = 16 << 20;
  const Model& model = plan.model;
  const double node = sizeof(Piece) + 2 * sizeof(uint16_t) + model.sized() * sizeof(Gyration::Sums);
  // A tree grows through the ladder, and holds its last size for a moment beside the next.
  const double tree = 1.5 * node * std::bit_ceil(static_cast<unsigned>(plan.length));
  const double bin = sizeof(double) * SumsPerBin(model);
  const double batch = bin * BinsAt(model, plan.kept_lengths);
  const double query = kCopiesInQuery * plan.batches * bin * BinsAt(model, {plan.length});
  // The chains are held, saved, and perhaps still waiting to be stored from the last save.
  return kFixedBytes + 4 * SavedBytes(plan) + plan.batches * batch + query +
         runners * (tree + batch);
}

}  // namespace permea
