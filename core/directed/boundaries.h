// The phase boundaries of infinite directed walks in a plane of two weights, or of the temperature
// or the force. Any thread may call.
#ifndef PERMEA_CORE_DIRECTED_BOUNDARIES_H_
#define PERMEA_CORE_DIRECTED_BOUNDARIES_H_

#include <variant>
#include <vector>

#include "absl/status/statusor.h"
#include "core/directed/limit.h"
#include "core/directed/weights.h"
#include "core/thermo/thermal.h"

namespace permea {

enum class ThermalVariable { kForce, kTemperature };

struct DirectedAxis {
  std::variant<DirectedWeight, ThermalVariable> variable = DirectedWeight::kB;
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

// What is no axis has its value in `thermal`, or else in `held`. Every weight must be valid at the
// corners of the plane. If a = b throughout, the delocalised phase is named delocalised-above. Two
// phases can meet along several lines. Fails with INVALID_ARGUMENT unless the axes differ, and have
// ranges that ascend and that suit their scales.
absl::StatusOr<std::vector<PhaseBoundary>> DirectedBoundaries(const DirectedAxis& x,
                                                              const DirectedAxis& y,
                                                              const DirectedWeights& held,
                                                              const Thermal& thermal = {});

}  // namespace permea

#endif  // PERMEA_CORE_DIRECTED_BOUNDARIES_H_
