// Locates a phase transition along one weight and measures its exponents; see
// docs/critical-points.md. Knows nothing of the model beyond what the slice answers.
#ifndef PERMEA_CORE_ANALYSIS_CRITICAL_H_
#define PERMEA_CORE_ANALYSIS_CRITICAL_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/analysis/finding.h"
#include "core/analysis/order_parameter.h"
#include "core/analysis/slice.h"
#include "core/model/focus.h"
#include "core/model/stop_flag.h"

namespace permea {

inline constexpr int kMostAnalysedLengths = 64;

struct CriticalOptions {
  // The range of the slice's weight to search. If it holds several transitions, each method follows
  // its clearest.
  WeightRange range;
  // The lengths must be all odd or all even. The default is a ladder of the lengths that have data,
  // up to `longest`.
  std::vector<int> lengths;
  std::optional<int> longest;
  // The q of phi^(n). By default it is the quantity whose weight varies, but m along b and
  // r2 along u and k, in a model that has those.
  std::optional<OrderParameter> order_parameter;
};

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
  // The findings have the same quantities and methods whatever the data: critical weights, then
  // exponents.
  std::vector<Finding> findings;
  // The index of the critical weight to quote, at which the power laws are fitted: that from the
  // crossings, or else the most precise from peaks. If no method gives one, the crossings' finding.
  int preferred = 0;
  std::vector<ExponentCurve> exponent_curves;
};

// Fails with INVALID_ARGUMENT if the options are wrong for any slice of this model along this
// weight.
absl::Status CheckCriticalOptions(const CriticalOptions& options, const Model& model, Slot along);

// Returns the lengths that the slice is to have, given checked options and the ascending lengths
// that have data. Those that the options name are taken as they are. Fails with NOT_FOUND if there
// is no ladder.
absl::StatusOr<std::vector<int>> AnalysedLengths(const CriticalOptions& options,
                                                 std::vector<int> kept);

// Finding nothing is not an error. Fails only as the check above or the slice does.
absl::StatusOr<CriticalAnalysis> AnalyseCritical(const Slice& slice, const CriticalOptions& options,
                                                 const StopFlag& stop);

}  // namespace permea

#endif  // PERMEA_CORE_ANALYSIS_CRITICAL_H_
