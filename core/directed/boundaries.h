// The phase boundaries of infinite directed walks in a plane of two weights. Any thread may call.
#ifndef PERMEA_CORE_DIRECTED_BOUNDARIES_H_
#define PERMEA_CORE_DIRECTED_BOUNDARIES_H_

#include <vector>

#include "absl/status/statusor.h"
#include "core/directed/limit.h"
#include "core/directed/weights.h"

namespace permea {

struct DirectedAxis {
  DirectedWeight weight = DirectedWeight::kB;
  double low = 1;
  double high = 1;
  // Spaces the points for a logarithmic scale.
  bool logarithmic = false;
};

struct PhaseBoundary {
  struct Point {
    double x = 0;
    double y = 0;
  };
  // The two phases are in the order of the enum.
  Phase first_phase = Phase::kDelocalisedAbove;
  Phase second_phase = Phase::kDelocalisedAbove;
  bool first_order = false;
  // There are at least two points, in order along the line. Each is exact but for rounding, and
  // lies within 1/128 of each axis's range from the next. A line ends at the edge of the plane, or
  // where it meets others.
  std::vector<Point> points;
};

// The weights that are not axes have their values in `held`. If a = b throughout the plane, the
// delocalised phase is named delocalised-above. Fails with INVALID_ARGUMENT unless the axes are two
// different weights, with ranges that ascend and that are valid on their scales.
absl::StatusOr<std::vector<PhaseBoundary>> DirectedBoundaries(const DirectedAxis& x,
                                                              const DirectedAxis& y,
                                                              const DirectedWeights& held);

}  // namespace permea

#endif  // PERMEA_CORE_DIRECTED_BOUNDARIES_H_
