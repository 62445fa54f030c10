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

std::optional<Resampled> WidthExponent(const Series& series, double length) {
  const Measurement* longer = Near(series, length);
  const Measurement* shorter = Near(series, length / 2);
  if (longer == nullptr || shorter == nullptr) return std::nullopt;
  return Resampled::From([&](int k) {
    return std::log(shorter->width[k] / longer->width[k]) /
           std::log(1.0 * longer->length / shorter->length);
  });
}

std::vector<Finding::Point> PointsOf(const Series& series) {
  std::vector<Finding::Point> points;
  for (const Measurement& point : series) {
    points.push_back({point.length, point.width.value(), point.value.value(), point.value.error()});
  }
  return points;
}

}  // namespace permea
