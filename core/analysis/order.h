// Decides whether a transition is continuous or first-order. docs/critical-points.md has the rules.
//
// There are two signs of a first-order transition. Its width shrinks as 1 / n. And, long before
// that, the *gap* between the crossings of the density and those of the local exponent shrinks
// faster than the width, while at a continuous transition it tends to a fixed number of widths.
#ifndef PERMEA_CORE_ANALYSIS_ORDER_H_
#define PERMEA_CORE_ANALYSIS_ORDER_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "core/analysis/path.h"
#include "core/analysis/series.h"

namespace permea {

struct Order {
  enum class Verdict { kUndecided, kContinuous, kFirst };

  // These return "undecided", "continuous" or "first-order"; and "clear", "likely" or nothing.
  absl::string_view VerdictName() const;
  absl::string_view ConfidenceName() const;

  Verdict verdict = Verdict::kUndecided;
  bool clear = false;
  std::string evidence;
  // What every critical weight must add to its error, where the walks may be too short to show
  // the transition that longer ones have.
  double crossover_error = 0;
  std::optional<double> gap;  // in widths, at the longest length that has one
};

// The positions of what marks the transition at each length. Any series may be empty.
struct Markers {
  Series peaks;      // of var(Q)
  Series crossings;  // of the local exponent
  Series density_crossings;
  Series at_estimate;  // one weight for all lengths
  // The crossings of a size keep no known distance from those of the density.
  bool crossings_have_gap = true;
};

Order JudgeOrder(const Markers& markers, const Path& path, int longest);

// Returns a weight between the two readings, with an error that covers both. Both must be found.
// Its points are those of the nearer reading.
Fitted EitherOrder(const Fitted& continuous, const Fitted& first, const Order& order);

}  // namespace permea

#endif  // PERMEA_CORE_ANALYSIS_ORDER_H_
