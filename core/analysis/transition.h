// Tries every method that locates a transition, withholds what must not be quoted, decides the
// order, and chooses the critical weight to quote.
#ifndef PERMEA_CORE_ANALYSIS_TRANSITION_H_
#define PERMEA_CORE_ANALYSIS_TRANSITION_H_

#include <string>
#include <vector>

#include "core/analysis/order.h"
#include "core/analysis/order_parameter.h"
#include "core/analysis/scan.h"
#include "core/analysis/series.h"

namespace permea {

struct Transition {
  bool clearly_first_order() const {
    return order.verdict == Order::Verdict::kFirst && order.clear;
  }

  std::vector<Fitted> weights;  // one for each method, beginning with the crossings
  int preferred = 0;            // an index into them
  // Those that come with a critical weight. The first is from the crossings.
  std::vector<Finding> exponents;
  std::vector<Finding> peak_heights;
  Order order;
  Series density_crossings;
};

inline constexpr char kFirstOrderReason[] =
    "the transition is first-order, and so has no such exponent; use the crossings of the density";

// Returns all that FindTransition() reads, for the scan to be refined at.
std::vector<Candidate> TransitionCandidates(const Scan& scan, const OrderParameter& q);

Transition FindTransition(const Scan& scan, const OrderParameter& q);

}  // namespace permea

#endif  // PERMEA_CORE_ANALYSIS_TRANSITION_H_
