// One number for each length, such as the position of a peak.
#ifndef PERMEA_CORE_ANALYSIS_SERIES_H_
#define PERMEA_CORE_ANALYSIS_SERIES_H_

#include <optional>
#include <vector>

#include "core/analysis/finding.h"
#include "core/analysis/resampled.h"

namespace permea {

struct Measurement {
  int length = 0;
  Resampled width;
  Resampled value;
  Resampled slope;  // of the value along the weight; only a shifted fit reads it
};
// Measurements in order of ascending length.
using Series = std::vector<Measurement>;

// Returns the measurement whose length is nearest, or null if none is within 20%.
const Measurement* Near(const Series& series, double length);

// Returns whether the series has a measurement at `longest` / 2 or beyond.
inline bool Reaches(const Series& series, int longest) {
  return !series.empty() && 2 * series.back().length >= longest;
}

// Returns the power of 1 / n by which the width shrinks in the octave below this length.
std::optional<Resampled> WidthExponent(const Series& series, double length);

// Returns the values against the widths.
std::vector<Finding::Point> PointsOf(const Series& series);

struct Fitted {
  Finding finding;   // without its quantity and method
  Resampled result;  // where the finding has an estimate

  bool found() const { return finding.estimate.has_value(); }
  void Set(const Resampled& value, double systematic_error) {
    result = value;
    finding.estimate = {value.value(), value.error(), systematic_error};
    finding.reason.clear();
  }
};

}  // namespace permea

#endif  // PERMEA_CORE_ANALYSIS_SERIES_H_
