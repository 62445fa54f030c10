// Locates a phase transition along one path, and measures its exponents or its jumps; see
// docs/critical-points.md. Knows nothing of the model beyond what the slice answers.
#ifndef PERMEA_CORE_ANALYSIS_CRITICAL_H_
#define PERMEA_CORE_ANALYSIS_CRITICAL_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/analysis/collapse.h"
#include "core/analysis/finding.h"
#include "core/analysis/options.h"
#include "core/analysis/order.h"
#include "core/analysis/slice.h"
#include "core/model/stop_flag.h"

namespace permea {

// An effective exponent along the weight. Points that are not reliable are left out.
struct ExponentCurve {
  struct Point {
    double weight = 0;
    double value = 0;
    double error = 0;
  };
  std::string quantity;  // for example "phi_m"
  int length = 0;        // the n of phi^(n), or 0 for a fit over lengths
  std::vector<Point> points;
};

struct CriticalAnalysis {
  std::vector<int> lengths;
  OrderParameter order_parameter;
  // The findings have the same quantities and methods whatever the data: critical weights,
  // exponents, jumps, and those of any collapse.
  std::vector<Finding> findings;
  // The index of the critical weight to quote, at which the power laws and the jumps are fitted. If
  // no method gives one, it is that of a finding with the reason.
  int preferred = 0;
  Order order;
  std::vector<ExponentCurve> exponent_curves;
  // These two are for a collapse, if the options ask for one.
  Field collapsed_field = Field::kDensityM;
  std::vector<CollapsedCurve> collapsed_curves;
};

// Finding nothing is not an error. Fails only as CheckCriticalOptions() or the slice does.
absl::StatusOr<CriticalAnalysis> AnalyseCritical(const Slice& slice, const CriticalOptions& options,
                                                 const StopFlag& stop);

}  // namespace permea

#endif  // PERMEA_CORE_ANALYSIS_CRITICAL_H_
