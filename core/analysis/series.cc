#include "core/analysis/series.h"

#include <cmath>

namespace permea {

const Measurement* Near(const Series& series, double length) {
  const Measurement* nearest = nullptr;
  double least = 0.2;
  for (const Measurement& point : series) {
    const double distance = std::abs(std::log(point.length / length));
    if (distance >= least) continue;
    least = distance;
    nearest = &point;
  }
  return nearest;
}

std::vector<Finding::Point> PointsOf(const Series& series) {
  std::vector<Finding::Point> points;
  for (const Measurement& point : series) {
    points.push_back({point.length, point.width.value(), point.value.value(), point.value.error()});
  }
  return points;
}

}  // namespace permea
