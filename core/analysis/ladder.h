// Which lengths an analysis uses.
#ifndef PERMEA_CORE_ANALYSIS_LADDER_H_
#define PERMEA_CORE_ANALYSIS_LADDER_H_

#include <vector>

namespace permea {

inline constexpr int kShortestRung = 4;

// Returns up to four of the kept lengths in each of the top eight octaves, and the longest, with
// their halves. A few kept lengths, such as those of pivots, are used in all their octaves. All are
// even, since odd and even lengths lie on different curves. Both lists ascend.
std::vector<int> ChooseLadder(const std::vector<int>& kept);

// Returns few enough lengths to plot: the longest, and then about one in each octave, six at most.
// Both lists ascend.
std::vector<int> ThinLadder(const std::vector<int>& ladder);

}  // namespace permea

#endif  // PERMEA_CORE_ANALYSIS_LADDER_H_
