// What a query says about one point. No number in it is NaN or infinite.
#ifndef PERMEA_CORE_THERMO_ANSWER_H_
#define PERMEA_CORE_THERMO_ANSWER_H_

#include <array>

#include "absl/strings/string_view.h"
#include "core/histogram/histogram.h"
#include "core/model/slots.h"
#include "core/thermo/fields.h"

namespace permea {

// Why the samples do not carry an answer.
enum class Doubt {
  kNone,
  kNoSamples,  // every value and error is then 0
  kFewBatches,
  kFewSamples,
  kUnseenWalks,
  kLargeError,
  kNoWalks,  // the counts are exact, and Z is 0; every value and error is then 0
  kShortChains,
};

// Returns the cause and the remedy, or an empty text for kNone.
absl::string_view DoubtText(Doubt doubt);

struct Answer {
  Weights weights = kUnitWeights;
  Fields value;
  Fields error;  // standard errors; 0 when exact
  Doubt doubt = Doubt::kNone;

  bool reliable() const { return doubt == Doubt::kNone; }
};

// An answer with its replicates. To find the error of a function of several answers, at any lengths
// and weights, evaluate it on each replicate, and give the results to JackknifeError(). Replicate k
// means the same tours in all.
struct ReplicatedAnswer {
  Answer answer;
  std::array<Fields, kMostReplicates> replicates;
  // How far walks that no sample has reached could move each value, and in which direction. No
  // error is smaller than this.
  Fields unseen_shift;
};

}  // namespace permea

#endif  // PERMEA_CORE_THERMO_ANSWER_H_
