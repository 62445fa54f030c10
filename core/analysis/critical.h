// Locates a phase transition along one weight and measures its exponents; see
// docs/critical-points.md. Knows nothing of the model beyond what the slice answers.
#ifndef PERMEA_CORE_ANALYSIS_CRITICAL_H_
#define PERMEA_CORE_ANALYSIS_CRITICAL_H_

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/analysis/finding.h"
#include "core/analysis/slice.h"
#include "core/model/focus.h"
#include "core/model/stop_flag.h"

namespace permea {

inline constexpr int kMostAnalysedLengths = 64;

struct CriticalOptions {
  // Of the slice's weight. If it holds several transitions, each method follows its clearest.
  WeightRange range;
  // All odd or all even. Default: a ladder of the slice's lengths.
  std::vector<int> lengths;
  // The q of phi^(n). Default: h along y; otherwise m, or v in a model without m.
  std::optional<Quantity> order_parameter;
};

// A curve along the weight, for plots. Points that are not reliable are left out.
struct Profile {
  struct Point {
    double weight = 0;
    double value = 0;
    double error = 0;
  };
  // A field's name; "local_phi_m" for phi^(n); or "phi_m" for the fit over lengths. Likewise v, h.
  std::string name;
  int length = 0;  // 0 for a fit over lengths
  std::vector<Point> points;
};

struct CriticalAnalysis {
  std::vector<int> lengths;
  Quantity order_parameter = Quantity::kInterface;
  // The same quantities and methods whatever the data: critical weights, then exponents.
  std::vector<Finding> findings;
  // The index of the critical weight to quote, at which the power laws are fitted: that from the
  // crossings, or else the most precise from peaks. If no method gives one, the crossings' finding.
  int preferred = 0;
  std::vector<Profile> profiles;
};

// INVALID_ARGUMENT if the options are wrong for any slice of this model along this weight.
absl::Status CheckCriticalOptions(const CriticalOptions& options, Quantity along,
                                  const std::vector<Quantity>& reported);

// Finding nothing is not an error. Fails as that check or the slice does, and with NOT_FOUND for a
// length that the slice lacks.
absl::StatusOr<CriticalAnalysis> AnalyseCritical(const Slice& slice, const CriticalOptions& options,
                                                 const StopFlag& stop);

// A boundary across a second weight: the analysis of the slice at each of its values, in order.
absl::StatusOr<std::vector<CriticalAnalysis>> TraceBoundary(
    const std::vector<double>& values, const std::function<absl::StatusOr<Slice>(double)>& slice_at,
    const CriticalOptions& options, const StopFlag& stop);

}  // namespace permea

#endif  // PERMEA_CORE_ANALYSIS_CRITICAL_H_
