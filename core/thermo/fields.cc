#include "core/thermo/fields.h"

#include "absl/strings/str_cat.h"
#include "core/thermo/eigenvalue.h"

namespace permea {
namespace {

// Sets all of the paper's fields but the eigenvalue.
inline void SetPaperMoments(const Moments& moments, int length, const Weights& weights,
                            Fields& fields) {
  using enum Field;
  const double per_step = 1.0 / length;
  const auto& [v, m, h] = moments.covariance;
  const double denominator = weights.interface * moments.mean.interface;
  fields[kLogZ] = moments.log_z;
  fields[kFreeEnergy] = moments.log_z * per_step;
  fields[kDensityV] = moments.mean.below * per_step;
  fields[kDensityM] = moments.mean.interface * per_step;
  fields[kDensityH] = moments.mean.height * per_step;
  fields[kVarianceV] = v.below * per_step;
  fields[kVarianceM] = m.interface * per_step;
  fields[kVarianceH] = h.height * per_step;
  fields[kCovarianceVM] = v.interface * per_step;
  fields[kCovarianceVH] = v.height * per_step;
  fields[kCovarianceMH] = m.height * per_step;
  fields[kGamma] = denominator > 0 ? m.interface / denominator : 0;
}

}  // namespace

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
  if (field == Field::kLogZRatio) {
    return {"log_z_ratio", "ln Z(w)/Z(1)", "partition function, against w = 1",
            "ln Z_{n}(w)/Z_{n}(1)"};
  }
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
  std::vector<Field> fields = {LogZField(model)};
  if (!model.pivoted()) fields.push_back(Field::kFreeEnergy);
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

std::vector<Field> UnknownFields(const Model& model) {
  if (!model.pivoted()) return {};
  return {Field::kLogZ, Field::kFreeEnergy};
}

void SetPaperFields(const Moments& moments, int length, const Weights& weights, Fields& fields) {
  using enum Field;
  SetPaperMoments(moments, length, weights, fields);
  fields[kLargestEigenvalue] =
      LargestEigenvalue(fields[kVarianceV], fields[kVarianceM], fields[kVarianceH],
                        fields[kCovarianceVM], fields[kCovarianceVH], fields[kCovarianceMH]);
}

Fields FieldsOf(const Moments& moments, int length, const Weights& weights) {
  Fields fields;
  SetPaperFields(moments, length, weights, fields);
  return fields;
}

Fields AllFieldsOf(const Moments& moments, int length, const Weights& weights) {
  Fields fields;
  SetPaperMoments(moments, length, weights, fields);
  for (Slot q : {Slot::kContacts, Slot::kTurns}) {
    fields[DensityField(q)] = moments.mean[q] / length;
    for (Slot p : kSlots) fields[CovarianceField(p, q)] = moments.covariance[p][q] / length;
  }
  fields[Field::kLargestEigenvalue] = LargestEigenvalue(fields);
  for (size_t i = 0; i < kSizeFields.size(); ++i) fields[kSizeFields[i]] = moments.sizes[i];
  return fields;
}

}  // namespace permea
