// The critical weight and phi from one fit over all lengths: w_c is where <m> is a power of n, up
// to corrections.
//
// A crossing takes the noise of four lengths, and short walks have none. This fit uses each length
// once, so it is far more precise on the long ladder of independent lengths that pivots give.
#ifndef PERMEA_CORE_ANALYSIS_SCALING_FIT_H_
#define PERMEA_CORE_ANALYSIS_SCALING_FIT_H_

#include <vector>

#include "core/analysis/extrapolation.h"
#include "core/analysis/scan.h"

namespace permea {

// Both require a scan along w, of a model that counts m. There is one candidate, or none.
std::vector<Candidate> CandidateScaling(const Scan& scan);
CriticalFits FitScaling(const Scan& scan);

}  // namespace permea

#endif  // PERMEA_CORE_ANALYSIS_SCALING_FIT_H_
