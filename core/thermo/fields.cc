#include "core/thermo/fields.h"

#include "absl/strings/str_cat.h"
#include "core/thermo/eigenvalue.h"

namespace permea {
FieldDescription DescribeField(const Quantities& quantities, Field field) {
  for (Slot q : kSlots) {
    const std::string name = quantities[q]->name;
    if (field == DensityField(q)) {
      return {"density_" + name, absl::StrCat("⟨", name, "⟩/n"), quantities[q]->short_meaning};
    }
    if (field == CovarianceField(q, q))
      return {"variance_" + name, absl::StrCat("var(", name, ")/n")};
    for (Slot p : kSlots) {
      if (p <= q || field != CovarianceField(q, p)) continue;
      return {absl::StrCat("covariance_", name, quantities[p]->name),
              absl::StrCat("cov(", name, ", ", quantities[p]->name, ")/n")};
    }
  }
  if (field == Field::kLogZ) return {"log_z", "ln Z", "partition function", "ln Z_{n}"};
  if (field == Field::kFreeEnergy) return {"free_energy", "ln Z / n", "free energy", "f_{n}"};
  if (field == Field::kGamma) return {"gamma", "Γ", "var(m) / w⟨m⟩", "Γ_{n}"};
  if (field == Field::kR2) return {"r2", "⟨R²⟩", "from end to end", "⟨R²⟩"};
  if (field == Field::kR2Perpendicular) {
    return {"r2_perpendicular", "⟨R⊥²⟩", "from end to end, across the interface", "⟨R_{⊥}²⟩"};
  }
  if (field == Field::kRg2) return {"rg2", "⟨Rg²⟩", "radius of gyration", "⟨R_{g}²⟩"};
  return {"largest_eigenvalue", "λmax", "largest fluctuation", "λ_{max}", /*spans_decades=*/true};
}

absl::string_view FieldName(Field field) {
  static const auto* const kNames = [] {
    auto* names = new std::array<std::string, kFieldCount>;
    for (int i = 0; i < kFieldCount; ++i) {
      (*names)[i] = DescribeField(kUsualQuantities, static_cast<Field>(i)).name;
    }
    return names;
  }();
  return (*kNames)[static_cast<int>(field)];
}

std::vector<Field> ReportedFields(const Model& model) {
  const std::vector<Slot> reported = model.Reported();
  std::vector<Field> fields = {Field::kLogZ, Field::kFreeEnergy};
  for (Slot q : reported) fields.push_back(DensityField(q));
  for (Slot q : reported) fields.push_back(CovarianceField(q, q));
  for (Slot p : reported) {
    for (Slot q : reported) {
      if (p < q) fields.push_back(CovarianceField(p, q));
    }
  }
  if (!reported.empty()) fields.push_back(Field::kLargestEigenvalue);
  if (model.counts(Slot::kInterface) &&
      &model.quantity(Slot::kInterface) == &kVerticesInInterface) {
    fields.push_back(Field::kGamma);
  }
  if (model.sized()) fields.insert(fields.end(), kSizeFields.begin(), kSizeFields.end());
  return fields;
}

Fields FieldsOf(const Moments& moments, int length, const Weights& weights) {
  const double per_step = 1.0 / length;
  const auto& [v, m, h] = moments.covariance;
  Fields fields = {{moments.log_z, moments.log_z * per_step, moments.mean.below * per_step,
                    moments.mean.interface * per_step, moments.mean.height * per_step,
                    v.below * per_step, m.interface * per_step, h.height * per_step,
                    v.interface * per_step, v.height * per_step, m.height * per_step}};
  fields[Field::kLargestEigenvalue] =
      LargestEigenvalue(fields, Slot::kBelow, Slot::kInterface, Slot::kHeight);
  const double denominator = weights.interface * moments.mean.interface;
  if (denominator > 0) fields[Field::kGamma] = m.interface / denominator;
  return fields;
}

Fields AllFieldsOf(const Moments& moments, int length, const Weights& weights) {
  Fields fields = FieldsOf(moments, length, weights);
  for (Slot q : {Slot::kContacts, Slot::kTurns}) {
    fields[DensityField(q)] = moments.mean[q] / length;
    for (Slot p : kSlots) fields[CovarianceField(p, q)] = moments.covariance[p][q] / length;
  }
  fields[Field::kLargestEigenvalue] = LargestEigenvalue(fields);
  for (size_t i = 0; i < kSizeFields.size(); ++i) fields[kSizeFields[i]] = moments.sizes[i];
  return fields;
}

}  // namespace permea
