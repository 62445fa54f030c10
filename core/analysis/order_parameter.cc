#include "core/analysis/order_parameter.h"

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace permea {

OrderParameter OrderParameter::Density(const Model& model, Slot q) {
  const char* name = model.quantity(q).name;
  return {DensityField(q), false, name, absl::StrCat("phi_", name)};
}

OrderParameter OrderParameter::Size(const Model& model, Field field) {
  return {field, true, DescribeField(model.quantities(), field).name, "nu"};
}

absl::StatusOr<OrderParameter> OrderParameter::Find(const Model& model, absl::string_view name) {
  for (Field field : kSizeFields) {
    if (name != Size(model, field).name) continue;
    if (model.sized()) return Size(model, field);
    return absl::InvalidArgumentError(
        absl::StrCat("the model does not measure ", name,
                     "; choose another order parameter, or a polymer with the option size"));
  }
  PERMEA_ASSIGN_OR_RETURN(const Slot q, model.FindQuantity(name));
  if (model.counts(q)) return Density(model, q);
  return absl::InvalidArgumentError(absl::StrCat(
      "the model does not count ", name, "; choose another order parameter, or leave it out"));
}

bool CountsInterface(const Model& model) {
  return absl::c_linear_search(ReportedFields(model), Field::kGamma);
}

}  // namespace permea
