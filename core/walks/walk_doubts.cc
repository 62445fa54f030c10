#include "core/walks/walk_doubts.h"

#include <algorithm>
#include <cmath>

#include "core/model/focus.h"

namespace permea {
namespace {

// Trial swarms can agree with each other and all miss the heaviest walks. Their Z then falls short.
bool FallsShort(const Estimate& log_z, const Answer& of_jobs) {
  constexpr double kAllowedErrors = 4;
  constexpr double kAllowedShortfall = 0.05;
  if (of_jobs.doubt == Doubt::kNoSamples || of_jobs.doubt == Doubt::kNoWalks) return false;
  const double error = std::hypot(log_z.error, of_jobs.error[Field::kLogZ]);
  return of_jobs.value[Field::kLogZ] - log_z.value > kAllowedShortfall + kAllowedErrors * error;
}

// Short walks, and those with few H, are still easy well into the collapsed phase.
bool IsDense(const WalkEnsemble& ensemble) {
  return ensemble.weights.contacts >
         std::max(DenseContactWeight(ensemble.model),
                  std::sqrt(ReachableContactWeight(ensemble.model, ensemble.length)));
}

}  // namespace

absl::string_view DoubtOfWalks(const WalkEnsemble& ensemble, const WalkSource::Trial& trial,
                               const std::optional<Answer>& of_jobs) {
  if (trial.exact) return "";
  if (!trial.settled) {
    return "trial runs at this point did not agree, so the typical walks may be out of reach; ask "
           "for a shorter length, or for weights nearer to 1";
  }
  if (trial.log_z.has_value() && of_jobs.has_value() && FallsShort(*trial.log_z, *of_jobs)) {
    return "the jobs found heavier walks at this point than the draws do; ask for a shorter "
           "length, or for weights nearer to 1";
  }
  if (IsDense(ensemble) && !(of_jobs.has_value() && of_jobs->reliable())) {
    return "dense walks are easily missed, and no job confirms that they were found here; run a "
           "job that keeps this length, with a focus that includes these weights";
  }
  return "";
}

}  // namespace permea
