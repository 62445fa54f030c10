// Crossings of the local exponent phi^(n) = 1 + log2(u_n / u_(n/2)), where u_n = <q> / n. For a
// size s, it is nu^(n) = log2(s_n / s_(n/2)) / 2, and all that follows holds for that too.
//
// At a critical point phi^(n) tends to phi, so the curves of different lengths cross there. A
// length n is paired with n / 4, or with n / 2 if walks are short. Neighbouring lengths would cross
// at so small an angle that noise would decide where.
#ifndef PERMEA_CORE_ANALYSIS_CROSSINGS_H_
#define PERMEA_CORE_ANALYSIS_CROSSINGS_H_

#include <vector>

#include "core/analysis/extrapolation.h"
#include "core/analysis/order_parameter.h"
#include "core/analysis/scan.h"

namespace permea {

// Returns those of the scan's lengths whose half it also has.
std::vector<int> HalvableLengths(const Scan& scan);

// Returns the halvable lengths for which the scan also has the paired shorter length and its half,
// unless that is very short.
std::vector<int> PairedLengths(const Scan& scan);

// Returns phi^(n) along the weight. The length must be one of HalvableLengths().
Curve LocalExponent(const Scan& scan, const OrderParameter& q, int length);

// Returns the crossings between which the curves part by more than their noise, and where the
// longer walks have the steeper curve: the clearest of the longest pair that has one, and then for
// each shorter pair the nearest in the same direction. The longest comes first.
std::vector<Candidate> CandidateCrossings(const Scan& scan, const OrderParameter& q);

struct Crossings {
  Series weights;
  Series exponents;
};
// The scan must have been refined at the candidates.
Crossings MeasureCrossings(const Scan& scan, const OrderParameter& q);

CriticalFits FitCrossings(const Scan& scan, const OrderParameter& q, const Crossings& crossings);

}  // namespace permea

#endif  // PERMEA_CORE_ANALYSIS_CROSSINGS_H_
