// The jump of a density at a first-order transition.
//
// A few widths to either side, the walks are in one phase, whose density is the local one,
// (<q>_n - <q>_(n/2)) / (n/2). Each side is continued along its tangent to the transition.
#ifndef PERMEA_CORE_ANALYSIS_JUMPS_H_
#define PERMEA_CORE_ANALYSIS_JUMPS_H_

#include <vector>

#include "core/analysis/scan.h"
#include "core/analysis/series.h"

namespace permea {

// Returns the weights that FitJump() reads, given the crossings of the density and their limit.
std::vector<Candidate> CandidateSides(const Scan& scan, const Series& crossings, double critical);

// Returns the density above the critical weight less that below. The scan must have been refined at
// the candidates.
Fitted FitJump(const Scan& scan, const Observable& density, const Series& crossings,
               const Resampled& critical);

}  // namespace permea

#endif  // PERMEA_CORE_ANALYSIS_JUMPS_H_
