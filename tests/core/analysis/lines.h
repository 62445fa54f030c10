// Lines through the phase diagram of directed walks, exact or with noise, and their analysis.
#ifndef PERMEA_TESTS_CORE_ANALYSIS_LINES_H_
#define PERMEA_TESTS_CORE_ANALYSIS_LINES_H_

#include <cstdint>
#include <string>

#include "core/analysis/critical.h"
#include "gtest/gtest.h"

namespace permea {

// At the default lengths.
Slice DirectedLine(Slot along, const Weights& held, int longest);

// The slice as a job would estimate it, with only the quantity whose weight varies reported. Each
// batch adds a smooth random function of the weight to the logarithm of every field. That function
// takes a random walk in the length, as the errors of growing walks do, and `noise` is its size at
// the longest. Or it has that size at each length, and is independent, as with pivots.
enum class Lengths { kGrown, kIndependent };
Slice WithNoise(const Slice& exact, double noise, uint64_t seed, Lengths lengths = Lengths::kGrown);

// The same answers, each weight computed once.
Slice Remembering(const Slice& slice);

CriticalAnalysis Analysed(const Slice& slice, const WeightRange& range);

const Finding& FindingOf(const CriticalAnalysis& analysis, const std::string& quantity,
                         const std::string& method);

// Whether there is an estimate, within `errors` of its whole error from the truth, and that error
// is below `largest_error`.
testing::AssertionResult Covers(const Finding& finding, double truth, double largest_error,
                                double errors = 1);

}  // namespace permea

#endif  // PERMEA_TESTS_CORE_ANALYSIS_LINES_H_
