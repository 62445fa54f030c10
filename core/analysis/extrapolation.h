// Fits over lengths, with statistical and systematic errors.
//
// A fit is weighted least squares, made on every replicate. It has a window, from some length to
// the longest, and a number of correction terms. Stopping at some term errs to one side, so a fit
// only serves to assess the one with a term more. That one's systematic error has two parts, in
// quadrature. One is the drift still to come, judged by the fit's change, beyond noise, when every
// length is halved. The other is the largest of:
//
// - the change that the last term makes;
// - the change with a window that starts up to an octave away;
// - the change, beyond noise, with any later window and any more terms;
// - the change with corrections that decay more slowly.
//
// The smallest of many such errors is small by luck, so the result is a weighted mean of all fits,
// and its error is their mean error, with their scatter.
#ifndef PERMEA_CORE_ANALYSIS_EXTRAPOLATION_H_
#define PERMEA_CORE_ANALYSIS_EXTRAPOLATION_H_

#include <optional>
#include <vector>

#include "core/analysis/series.h"

namespace permea {

// With fewer lengths than this, no fit can be checked.
inline constexpr int kFewestFittedLengths = 5;

struct CriticalFits {
  Fitted weight;
  Fitted exponent;
};

// Returns the limit of value = limit + width^first_power (c_0 + c_1 width + ...).
Fitted ExtrapolateToZeroWidth(const Series& series, int first_power);

// Returns the constant of the one fit of all measurements to a polynomial in the width. There must
// be more of them than the degree.
Resampled PolynomialLimit(const Series& series, int degree);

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
