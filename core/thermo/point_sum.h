// Internal to this folder: sums every axis at once, for one point.
#ifndef PERMEA_CORE_THERMO_POINT_SUM_H_
#define PERMEA_CORE_THERMO_POINT_SUM_H_

#include "core/thermo/answer.h"
#include "core/thermo/sums/table.h"
#include "core/thermo/sums/tiles.h"

namespace permea {

// Returns what the last of a chain of stages would hold, with values to ten digits and errors to
// three.
Table SumAtPoint(const Tiles& tiles, const Weights& weights);

// Returns whether the noise cancels so well in some field, by symmetry or otherwise, that the error
// from SumAtPoint() is mostly rounding.
bool NeedsDoublePrecision(const Answer& answer);

}  // namespace permea

#endif  // PERMEA_CORE_THERMO_POINT_SUM_H_
