#include "core/thermo/fields.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"

namespace permea {
namespace {

// Returns the larger eigenvalue of the symmetric matrix with rows (a, off) and (off, b).
double LargerEigenvalue(double a, double b, double off) {
  return (a + b) / 2 + std::sqrt((a - b) * (a - b) / 4 + off * off);
}

// Uses a closed form, because a diagram asks for a million eigenvalues.
double LargestEigenvalue(const Fields& fields) {
  double v = fields[Field::kVarianceV];
  double m = fields[Field::kVarianceM];
  double h = fields[Field::kVarianceH];
  double vm = fields[Field::kCovarianceVM];
  double vh = fields[Field::kCovarianceVH];
  double mh = fields[Field::kCovarianceMH];
  if (vm == 0 && vh == 0) return std::max(v, LargerEigenvalue(m, h, mh));
  if (vm == 0 && mh == 0) return std::max(m, LargerEigenvalue(v, h, vh));
  if (vh == 0 && mh == 0) return std::max(h, LargerEigenvalue(v, m, vm));

  // Shifted to trace 0 and scaled, the eigenvalues are 2 cos(t) with 2 cos(3t) the determinant.
  const double centre = (v + m + h) / 3;
  for (double* diagonal : {&v, &m, &h}) *diagonal -= centre;
  const double radius = std::sqrt((v * v + m * m + h * h) / 6 + (vm * vm + vh * vh + mh * mh) / 3);
  if (radius == 0) return centre;
  const double scale = 1 / radius;
  for (double* entry : {&v, &m, &h, &vm, &vh, &mh}) *entry *= scale;
  const double determinant = v * m * h + 2 * vm * vh * mh - v * mh * mh - m * vh * vh - h * vm * vm;
  return centre + 2 * radius * std::cos(std::acos(std::clamp(determinant / 2, -1.0, 1.0)) / 3);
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
  if (field == Field::kGamma) return {"gamma", "Γ", "var(m) / w⟨m⟩", "Γ_{n}"};
  return {"largest_eigenvalue", "λmax", "largest fluctuation", "λ_{max}", /*spans_decades=*/true};
}

absl::string_view FieldName(Field field) {
  static const auto* const kNames = [] {
    auto* names = new std::array<std::string, kFieldCount>;
    for (int i = 0; i < kFieldCount; ++i) {
      (*names)[i] = DescribeField(kPaperQuantities, static_cast<Field>(i)).name;
    }
    return names;
  }();
  return (*kNames)[static_cast<int>(field)];
}

std::vector<Field> ReportedFields(const Model& model) {
  std::vector<Field> fields = {Field::kLogZ, Field::kFreeEnergy, Field::kLargestEigenvalue};
  for (Slot q : model.Reported()) {
    fields.push_back(DensityField(q));
    for (Slot p : model.Reported()) {
      if (p <= q) fields.push_back(CovarianceField(p, q));
    }
    if (q == Slot::kSecond && &model.quantity(q) == &kVerticesInInterface)
      fields.push_back(Field::kGamma);
  }
  std::sort(fields.begin(), fields.end());
  return fields;
}

Fields FieldsOf(const Moments& moments, int length, const Weights& weights) {
  const double per_step = 1.0 / length;
  const auto& [v, m, h] = moments.covariance;
  Fields fields = {{moments.log_z, moments.log_z * per_step, moments.mean.below * per_step,
                    moments.mean.interface * per_step, moments.mean.height * per_step,
                    v.below * per_step, m.interface * per_step, h.height * per_step,
                    v.interface * per_step, v.height * per_step, m.height * per_step}};
  fields[Field::kLargestEigenvalue] = LargestEigenvalue(fields);
  const double denominator = weights.interface * moments.mean.interface;
  if (denominator > 0) fields[Field::kGamma] = m.interface / denominator;
  return fields;
}

}  // namespace permea
