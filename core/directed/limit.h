// Directed walks in the limit of infinite length, in closed form. Any thread may call.
#ifndef PERMEA_CORE_DIRECTED_LIMIT_H_
#define PERMEA_CORE_DIRECTED_LIMIT_H_

#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "core/directed/weights.h"
#include "core/thermo/fields.h"

namespace permea {

enum class Phase { kDelocalisedAbove, kDelocalisedBelow, kLocalised, kBallistic };

// Returns "delocalised-above", "delocalised-below", "localised" or "ballistic".
absl::string_view PhaseName(Phase phase);

struct DirectedPhases {
  // On a boundary this is the delocalised side, or the ballistic side where the transition is
  // first-order, and delocalised-above wins over delocalised-below.
  Phase phase = Phase::kDelocalisedAbove;
  // The other phases that meet at these weights, to within rounding. There are none inside a phase.
  std::vector<Phase> touching;
  // The generating function's singularity nearest to z = 0.
  double singularity = 0;
};

DirectedPhases DirectedPhasesAt(const DirectedWeights& weights);

struct DirectedLimit {
  DirectedPhases phases;
  // ln Z has no limit, so log_z is taken per step and equals free_energy. Gamma is 0 outside the
  // localised phase.
  Fields fields;
  // The caveat is empty if every density and covariance is the limit of its values at finite
  // length. On a boundary some diverge or depend on the parity of n; the fields are then those just
  // inside `phases.phase`, and this says so. The free energy always holds.
  std::string caveat;
};

DirectedLimit DirectedLimitAt(const DirectedWeights& weights);

}  // namespace permea

#endif  // PERMEA_CORE_DIRECTED_LIMIT_H_
