// Data collapse: near a transition, <q> = n^phi F((x - x_c) n^phi), and a size is
// n^(2 nu) G((x - x_c) n^phi). The fit finds the parameters that bring a few lengths onto one
// curve.
#ifndef PERMEA_CORE_ANALYSIS_COLLAPSE_H_
#define PERMEA_CORE_ANALYSIS_COLLAPSE_H_

#include <optional>
#include <string>
#include <vector>

#include "core/analysis/order_parameter.h"
#include "core/analysis/scan.h"
#include "core/analysis/series.h"

namespace permea {

// What is given is not fitted.
struct CollapseOptions {
  std::optional<double> critical_weight;
  std::optional<double> phi;
  std::optional<double> nu;  // only for a size
};

// What the extrapolations have found. The fit begins there, and its systematic errors reach there,
// since it has no corrections to scaling itself.
struct CollapseGuess {
  std::optional<FitEstimate> critical_weight;  // may be missing only if it is given
  std::optional<FitEstimate> phi;
  std::optional<FitEstimate> nu;
};

struct CollapsedCurve {
  struct Point {
    double weight = 0;
    double x = 0;  // (weight - critical weight) n^phi
    Estimate scaled;
    Estimate unscaled;
  };
  int length = 0;
  std::vector<Point> points;
};

struct Collapse {
  // These have no quantity and no method. `nu` means nothing unless the order parameter is a size.
  Finding critical_weight;
  Finding phi;
  Finding nu;
  // The RMS of the relative distance between each curve and the mean of all.
  Finding mismatch;
  std::vector<CollapsedCurve> curves;

  static Collapse Withheld(const std::string& reason) {
    return {{.reason = reason}, {.reason = reason}, {.reason = reason}, {.reason = reason}};
  }
};

// Returns the weights that FitCollapse() reads.
std::vector<Candidate> CandidateCollapse(const Scan& scan, double critical_weight);

// The scan must have been refined at the candidates.
Collapse FitCollapse(const Scan& scan, const OrderParameter& q, const CollapseGuess& guess,
                     const CollapseOptions& given);

}  // namespace permea

#endif  // PERMEA_CORE_ANALYSIS_COLLAPSE_H_
