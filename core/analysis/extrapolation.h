// Fits over lengths, with statistical and systematic errors.
//
// A fit is weighted least squares, made on every replicate. It has a window, from some length to
// the longest, and a number of correction terms. Its systematic error has two parts, in quadrature.
// One is the drift still to come, judged by its change, beyond noise, when every length is halved.
// The other is the largest of:
//
// - its change with one term more, and the statistical error of that change;
// - its change with a window that starts up to an octave away;
// - its change, beyond noise, with any later window and any more terms.
//
// The fit with the smallest total error is the one reported.
#ifndef PERMEA_CORE_ANALYSIS_EXTRAPOLATION_H_
#define PERMEA_CORE_ANALYSIS_EXTRAPOLATION_H_

#include <optional>
#include <vector>

#include "core/analysis/finding.h"
#include "core/analysis/resampled.h"

namespace permea {

// With fewer lengths than this, no fit can be checked.
inline constexpr int kFewestFittedLengths = 5;

struct Measurement {
  int length = 0;
  Resampled width;
  Resampled value;
  Resampled slope;  // of the value along the weight; only a shifted fit reads it
};
// Measurements in order of ascending length.
using Series = std::vector<Measurement>;

struct Fitted {
  Finding finding;   // without its quantity and method
  Resampled result;  // where the finding has an estimate
};

struct CriticalFits {
  Fitted weight;
  Fitted exponent;
};

// Returns the limit of value = limit + width^first_power (c_0 + c_1 width + ...).
Fitted ExtrapolateToZeroWidth(const Series& series, int first_power);

// Returns the exponent of ln(value) = c_0 + exponent ln(n) + c_1 width + ..., given the logarithms.
Fitted FitPowerLaw(const Series& logarithms);

// Does the same with the term (weight - critical weight) slope added, for logarithms that were
// taken at a weight near the critical one. Both findings have the points of the power law.
CriticalFits FitShiftedPowerLaw(const Series& logarithms, double weight);

// The critical weight less that of the logarithms, from the one such fit that takes all lengths and
// two corrections. There is none if the lengths are too few.
struct RoughShift {
  double shift;
  double residual;
};
std::optional<RoughShift> ShiftRoughly(const Series& logarithms);

// Returns the exponent with no corrections, fitted to all measurements. There must be at least
// two.
Resampled PlainExponent(const Series& logarithms);

}  // namespace permea

#endif  // PERMEA_CORE_ANALYSIS_EXTRAPOLATION_H_
