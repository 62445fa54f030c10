#include "core/thermo/reliability.h"

#include <algorithm>
#include <cmath>

#include "core/model/focus.h"

namespace permea {
namespace {

// With fewer batches, Student's t alone gives deviations an RMS above 1.13.
constexpr double kFewestBatches = 10;
constexpr double kFewestSamples = 200;
// The samples of a tour are correlated, so many of them can still be few tours. This is the error
// of about 45 independent ones.
constexpr double kLargestError = 0.15;
// Where contacts attract, rare tours carry much of Z, and a run without them is both too low and
// too sure. This is the error of about 400 independent tours.
constexpr double kLargestErrorWithAttraction = 0.05;
// Deep in the collapsed phase, the tours that matter are rarer still.
constexpr double kLargestErrorWhenDense = 0.025;

double LargestError(const Model& model, const Weights& weights) {
  if (weights.contacts > std::pow(DenseContactWeight(model), 0.9)) return kLargestErrorWhenDense;
  return weights.contacts > 1 ? kLargestErrorWithAttraction : kLargestError;
}

Doubt DoubtAbout(const Model& model, const Evidence& evidence, double filled_batches,
                 const Answer& answer) {
  const double log_z_error = answer.error[Field::kLogZ];
  if (evidence.samples == 0) return Doubt::kNoSamples;
  if (filled_batches < kFewestBatches) return Doubt::kFewBatches;
  if (evidence.samples < kFewestSamples) return Doubt::kFewSamples;
  if (evidence.unseen_shift[Field::kLogZ] > log_z_error) return Doubt::kUnseenWalks;
  if (log_z_error > LargestError(model, answer.weights)) return Doubt::kLargeError;
  return Doubt::kNone;
}

}  // namespace

void Judge(const Model& model, const Evidence& evidence, double filled_batches, Answer& answer) {
  answer.doubt = DoubtAbout(model, evidence, filled_batches, answer);
  for (int i = 0; i < kFieldCount; ++i) {
    answer.error.numbers[i] = std::max(answer.error.numbers[i], evidence.unseen_shift.numbers[i]);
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
    case Doubt::kUnseenWalks:
      return "walks that no sample has reached could move log_z by more than its noise; run "
             "longer, or with a focus that includes these weights";
    case Doubt::kLargeError:
      return "log_z is so noisy that the errors are themselves in doubt; run longer, or with a "
             "focus that includes these weights";
    case Doubt::kNoWalks:
      return "no walk of this length has a weight above 0 here; relax a weight of 0, or ask at "
             "another length";
  }
  return "";
}

}  // namespace permea
