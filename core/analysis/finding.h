// What one method of the analysis found, with all that a plot of it needs. Every number is finite.
#ifndef PERMEA_CORE_ANALYSIS_FINDING_H_
#define PERMEA_CORE_ANALYSIS_FINDING_H_

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace permea {

struct FitEstimate {
  double value = 0;
  double error = 0;             // statistical: one standard error
  double systematic_error = 0;  // from other fit windows and correction terms

  double total_error() const { return std::hypot(error, systematic_error); }
};

struct Finding {
  // For an extrapolation x is the width (see scan.h), and for a power law it is the length.
  struct Point {
    int length = 0;
    double x = 0;
    double value = 0;
    double error = 0;
  };
  struct FitPoint {
    double x = 0;
    double value = 0;
  };

  // The quantity is a weight such as "w_c"; an exponent such as "phi_m" or "nu";
  // "height_exponent"; a jump such as "jump_m"; or "phi" or "mismatch", of a collapse.
  std::string quantity;
  // The method is "crossings", "scaling_fit", "density_crossings", "either_order", "power_law",
  // "phase_densities", "collapse", or "peaks_" and the name of a field.
  std::string method;
  // Exactly one of these two is given. The reason names the cause and the remedy.
  std::optional<FitEstimate> estimate;
  std::string reason;

  bool power_law = false;
  // The points ascend in length. There may be some even without an estimate.
  std::vector<Point> points;
  // The fit that weighs most in the estimate, which takes the points from `shortest_fitted` on.
  std::vector<FitPoint> fit;
  int shortest_fitted = 0;
  int correction_terms = 0;

  Finding& Name(absl::string_view new_quantity, absl::string_view new_method) {
    quantity = std::string(new_quantity);
    method = std::string(new_method);
    return *this;
  }
  void Withhold(const std::string& why) {
    *this = {quantity, method, std::nullopt, why, power_law, points};
  }
};

}  // namespace permea

#endif  // PERMEA_CORE_ANALYSIS_FINDING_H_
