#include "core/thermo/reliability.h"

#include <algorithm>
#include <cmath>

namespace permea {
namespace {

constexpr double kFewestBatches = 10;
constexpr double kFewestSamples = 200;

}  // namespace

Doubt DoubtAbout(const ReplicatedAnswer& result, double filled_batches) {
  const Answer& answer = result.answer;
  const double error = answer.error[Field::kLogZ];
  if (answer.support.samples == 0) return Doubt::kNoSamples;
  if (filled_batches < kFewestBatches) return Doubt::kFewBatches;
  if (answer.support.gap_share > std::max(error, 1e-12)) return Doubt::kUnvisitedBins;
  if (answer.support.samples < kFewestSamples) return Doubt::kFewSamples;
  if (error > 0.15) return Doubt::kDominantBatch;
  return Doubt::kNone;
}

absl::string_view DoubtText(Doubt doubt) {
  switch (doubt) {
    case Doubt::kNone:
      break;
    case Doubt::kNoSamples:
      return "no sampled walk counts at these weights; run a job whose focus includes them";
    case Doubt::kFewBatches:
      return "too few batches have tours to estimate an error; run longer";
    case Doubt::kFewSamples:
      return "too few samples carry the answer; run longer, or with a focus that includes these "
             "weights";
    case Doubt::kUnvisitedBins:
      return "bins that no sample has reached could change the answer; run longer, or with a focus "
             "that includes these weights";
    case Doubt::kDominantBatch:
      return "one or two batches dominate the answer; run longer, or with a focus that includes "
             "these weights";
  }
  return "";
}

}  // namespace permea
