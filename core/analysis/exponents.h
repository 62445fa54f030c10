// The exponent phi of <q> / n ~ n^(phi - 1), or nu of a size, from fits over the lengths.
#ifndef PERMEA_CORE_ANALYSIS_EXPONENTS_H_
#define PERMEA_CORE_ANALYSIS_EXPONENTS_H_

#include "core/analysis/extrapolation.h"
#include "core/analysis/order_parameter.h"
#include "core/analysis/scan.h"

namespace permea {

// Fits phi at every node, from the top three octaves and without corrections to scaling.
Curve FittedExponent(const Scan& scan, const OrderParameter& q);

// Fits phi, with corrections to scaling, at a critical weight that has an estimate. Each replicate
// is fitted at its own critical weight, and that weight's systematic error is carried over too.
Finding CriticalExponent(const Scan& scan, const OrderParameter& q, const Fitted& critical_weight);

}  // namespace permea

#endif  // PERMEA_CORE_ANALYSIS_EXPONENTS_H_
