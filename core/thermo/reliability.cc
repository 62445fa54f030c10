#include "core/thermo/reliability.h"

#include <algorithm>
#include <cmath>

namespace permea {
namespace {

constexpr double kFewestBatches = 10;
constexpr double kFewestSamples = 200;

Doubt DoubtAbout(const Evidence& evidence, double filled_batches, const ReplicatedAnswer& result) {
  const double error = result.answer.error[Field::kLogZ];
  if (evidence.samples == 0) return Doubt::kNoSamples;
  if (filled_batches < kFewestBatches) return Doubt::kFewBatches;
  if (evidence.gap_shift[Field::kLogZ] > 2 * error) return Doubt::kUnvisitedBins;
  if (evidence.samples < kFewestSamples) return Doubt::kFewSamples;
  if (error > 0.15) return Doubt::kDominantBatch;
  return Doubt::kNone;
}

}  // namespace

void Judge(const Evidence& evidence, double filled_batches, ReplicatedAnswer& result) {
  Answer& answer = result.answer;
  answer.doubt = DoubtAbout(evidence, filled_batches, result);
  for (int i = 0; i < kFieldCount; ++i) {
    answer.error.numbers[i] = std::max(answer.error.numbers[i], evidence.gap_shift.numbers[i] / 2);
  }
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
