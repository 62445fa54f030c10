// The field whose growth with the length marks a transition: a density, or a size.
#ifndef PERMEA_CORE_ANALYSIS_ORDER_PARAMETER_H_
#define PERMEA_CORE_ANALYSIS_ORDER_PARAMETER_H_

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/thermo/fields.h"

namespace permea {

struct OrderParameter {
  static OrderParameter Density(const Model& model, Slot q);
  static OrderParameter Size(const Model& model, Field field);
  // Fails unless the model has a quantity or a size of that name.
  static absl::StatusOr<OrderParameter> Find(const Model& model, absl::string_view name);

  // Returns the exponent, given the slope of the field's logarithm against that of the length.
  // A quantity grows as n^phi, and a size as n^(2 nu).
  double Exponent(double slope) const { return is_size ? slope / 2 : 1 + slope; }

  // Contacts and turns grow as n in every phase, so their local exponents say nothing.
  bool IsExtensive() const { return field == Field::kDensityC || field == Field::kDensityT; }

  Field field = Field::kDensityM;
  bool is_size = false;
  std::string name;           // "m" or "r2"
  std::string exponent_name;  // "phi_m" or "nu"
};

// Returns whether the model reports m, and with it gamma.
bool CountsInterface(const Model& model);

}  // namespace permea

#endif  // PERMEA_CORE_ANALYSIS_ORDER_PARAMETER_H_
