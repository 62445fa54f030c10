// The observables that a query reports: their names, and how they follow from the moments of a
// model's quantities.
#ifndef PERMEA_CORE_THERMO_FIELDS_H_
#define PERMEA_CORE_THERMO_FIELDS_H_

#include <array>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "core/model/model.h"

namespace permea {

// The fields, in the order of a query's columns. V, M and H stand for the three slots.
enum class Field {
  kLogZ,
  kFreeEnergy,  // ln Z / n
  kDensityV,    // <q> / n
  kDensityM,
  kDensityH,
  kVarianceV,  // var(q) / n
  kVarianceM,
  kVarianceH,
  kCovarianceVM,  // over n
  kCovarianceVH,
  kCovarianceMH,
  kLargestEigenvalue,  // of the matrix of the six above
  kGamma,              // var(m) / (w <m>), and 0 where <m> is 0
};
inline constexpr int kFieldCount = static_cast<int>(Field::kGamma) + 1;

struct FieldDescription {
  std::string name;                   // "density_m"
  std::string label;                  // "⟨m⟩/n"
  std::string meaning;                // "in the interface"; empty where the label says it all
  std::string printed_label = label;  // _{...} is a subscript
  bool spans_decades = false;
};
FieldDescription DescribeField(const Quantities& quantities, Field field);
// Returns the field's name in the paper's models. It is meant for other projects.
absl::string_view FieldName(Field field);

// Lists, in order, all fields but those of the model's omitted quantities.
std::vector<Field> ReportedFields(const Model& model);

constexpr Field DensityField(Slot q) {
  return static_cast<Field>(static_cast<int>(Field::kDensityV) + static_cast<int>(q));
}
// Returns the field of the covariance of p and q, which is the variance if p is q.
constexpr Field CovarianceField(Slot p, Slot q) {
  const int sum = static_cast<int>(p) + static_cast<int>(q);
  return static_cast<Field>(p == q ? static_cast<int>(Field::kVarianceV) + sum / 2
                                   : static_cast<int>(Field::kCovarianceVM) + sum - 1);
}

// A number for each field. Those of omitted quantities are 0.
struct Fields {
  std::array<double, kFieldCount> numbers{};

  double& operator[](Field field) { return numbers[static_cast<int>(field)]; }
  double operator[](Field field) const { return numbers[static_cast<int>(field)]; }
  friend bool operator==(const Fields&, const Fields&) = default;
};

// These are for whole walks, not per step. An omitted quantity has 0 throughout.
struct Moments {
  double log_z = 0;
  PerSlot<double> mean;
  PerSlot<PerSlot<double>> covariance;  // symmetric
};

// For the limit of infinite length, give the moments per step and a length of 1.
Fields FieldsOf(const Moments& moments, int length, const Weights& weights);

}  // namespace permea

#endif  // PERMEA_CORE_THERMO_FIELDS_H_
