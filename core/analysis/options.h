// What an analysis is asked for, and the checks of that.
#ifndef PERMEA_CORE_ANALYSIS_OPTIONS_H_
#define PERMEA_CORE_ANALYSIS_OPTIONS_H_

#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/analysis/collapse.h"
#include "core/analysis/order_parameter.h"
#include "core/analysis/path.h"
#include "core/analysis/scan.h"
#include "core/model/focus.h"

namespace permea {

inline constexpr int kMostAnalysedLengths = 64;

struct CriticalOptions {
  // The range of the path's variable to search. If it holds several transitions, each method
  // follows its clearest.
  WeightRange range;
  // The lengths must be all odd or all even. The default is a ladder of the lengths that have data,
  // up to `longest`.
  std::vector<int> lengths;
  std::optional<int> longest;
  // The q of phi^(n).
  std::optional<OrderParameter> order_parameter;
  std::optional<CollapseOptions> collapse;
  int most_nodes = kMostScanNodes;

  // Returns the order parameter. By default it is the quantity whose weight varies, but m along b
  // and r2 along u and k, in a model that has those.
  OrderParameter OrderParameterFor(const Model& model, const Path& path) const;
};

// Fails with INVALID_ARGUMENT if the options are wrong for any slice of this model along this path.
// The weights at the ends of a range of the temperature or the force are for the caller to check.
absl::Status CheckCriticalOptions(const CriticalOptions& options, const Model& model,
                                  const Path& path);

// Returns the lengths that the slice is to have, given checked options and the ascending lengths
// that have data. Those that the options name are taken as they are. Fails with NOT_FOUND if there
// is no ladder.
absl::StatusOr<std::vector<int>> AnalysedLengths(const CriticalOptions& options,
                                                 std::vector<int> kept);

}  // namespace permea

#endif  // PERMEA_CORE_ANALYSIS_OPTIONS_H_
