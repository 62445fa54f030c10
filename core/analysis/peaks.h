// The peaks of one field along the weight, and their limit at infinite length.
#ifndef PERMEA_CORE_ANALYSIS_PEAKS_H_
#define PERMEA_CORE_ANALYSIS_PEAKS_H_

#include <vector>

#include "core/analysis/extrapolation.h"
#include "core/analysis/scan.h"

namespace permea {

// Returns the maxima from which the field falls by more than its noise on both sides: the highest
// of the longest walks that have one, and then at each shorter length the nearest. The longest
// comes first.
std::vector<Candidate> CandidatePeaks(const Scan& scan, const Observable& field);

struct PeakFits {
  Fitted position;
  Fitted height;  // as a power of n
  Series positions;
};

// The scan must have been refined at the candidates.
PeakFits FitPeaks(const Scan& scan, const Observable& field);

}  // namespace permea

#endif  // PERMEA_CORE_ANALYSIS_PEAKS_H_
