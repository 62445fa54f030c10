// Crossings of the local density d<Q>/dn, which locate a first-order transition.
//
// Where two phases coexist, each has the same share of the walks at every length, so <Q> grows in
// proportion to n. On one side its curvature in n is negative, and on the other positive. What the
// ends of a walk add to <Q> does not move this point, as it moves the peaks.
#ifndef PERMEA_CORE_ANALYSIS_DENSITY_CROSSINGS_H_
#define PERMEA_CORE_ANALYSIS_DENSITY_CROSSINGS_H_

#include <vector>

#include "core/analysis/scan.h"
#include "core/analysis/series.h"

namespace permea {

// Returns, for each length that has one, the weight nearest to its steepest rise at which <Q> has
// no curvature in the middle of the octave below that length.
std::vector<Candidate> CandidateDensityCrossings(const Scan& scan);

// The scan must have been refined at the candidates.
Series MeasureDensityCrossings(const Scan& scan);

// Extrapolates the last three octaves. `peaks` are the positions of those of var(Q).
Fitted FitDensityCrossings(const Series& crossings, const Series& peaks);

}  // namespace permea

#endif  // PERMEA_CORE_ANALYSIS_DENSITY_CROSSINGS_H_
