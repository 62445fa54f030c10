#include "core/thermo/reliability.h"

#include <algorithm>
#include <cmath>

#include "core/histogram/tally.h"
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
// Each chain must have come this often to this many standard deviations on either side of <m>.
constexpr double kFewestRoundTrips = 10;
constexpr double kDeviationsToReach = 2;
// The chains must also agree as if each were this many integrated autocorrelation times long.
constexpr double kFewestAutocorrelationTimes = 50;

}  // namespace

Judge::Judge(const Histogram& histogram)
    : length_(histogram.length),
      exact_(histogram.exact),
      filled_batches_(histogram.filled_batches),
      dense_contact_weight_(std::pow(DenseContactWeight(histogram.model), 0.9)),
      round_trips_(histogram.round_trips) {}

void Judge::Rate(const Evidence& evidence, Answer& answer) const {
  if (exact_) {
    answer.doubt = evidence.samples == 0 ? Doubt::kNoWalks : Doubt::kNone;
    return;
  }
  answer.doubt = DoubtAbout(evidence, answer);
  for (int i = 0; i < kFieldCount; ++i) {
    answer.error.numbers[i] =
        std::max(answer.error.numbers[i], std::abs(evidence.unseen_shift.numbers[i]));
  }
}

Doubt Judge::DoubtAbout(const Evidence& evidence, const Answer& answer) const {
  const double log_z_error = answer.error[Field::kLogZ];
  if (evidence.samples == 0) return Doubt::kNoSamples;
  if (filled_batches_ < kFewestBatches) return Doubt::kFewBatches;
  if (!round_trips_.empty()) return ChainsAreLong(answer) ? Doubt::kNone : Doubt::kShortChains;
  if (evidence.samples < kFewestSamples) return Doubt::kFewSamples;
  if (std::abs(evidence.unseen_shift[Field::kLogZ]) > log_z_error) return Doubt::kUnseenWalks;
  if (log_z_error > LargestError(answer.weights)) return Doubt::kLargeError;
  return Doubt::kNone;
}

double Judge::LargestError(const Weights& weights) const {
  if (weights.contacts > dense_contact_weight_) return kLargestErrorWhenDense;
  return weights.contacts > 1 ? kLargestErrorWithAttraction : kLargestError;
}

bool Judge::ChainsAreLong(const Answer& answer) const {
  const double mean = length_ * answer.value[Field::kDensityM];
  const double variance = length_ * answer.value[Field::kVarianceM];
  const double error = length_ * answer.error[Field::kDensityM];
  const double reach = kDeviationsToReach * std::sqrt(variance);
  // A chain of t autocorrelation times is worth t / 2 independent samples.
  return RoundTripsAcross(round_trips_, mean - reach, mean + reach) >= kFewestRoundTrips &&
         2 * variance >= kFewestAutocorrelationTimes * filled_batches_ * error * error;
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
    case Doubt::kShortChains:
      return "the chains are too few autocorrelation times long at these weights; run longer, or "
             "with a focus that includes them, or use flatPERM if the walk is localised there";
  }
  return "";
}

}  // namespace permea
