// The observables that a query reports: their names, and how they follow from the moments of a
// model's quantities.
#ifndef PERMEA_CORE_THERMO_FIELDS_H_
#define PERMEA_CORE_THERMO_FIELDS_H_

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "core/model/model.h"

namespace permea {

// V, M, H, C and T stand for the five slots.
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
  kLargestEigenvalue,  // of the matrix of all variances and covariances
  kGamma,              // var(m) / (w <m>), and 0 where <m> is 0
  // The paper's models have none of the rest.
  kDensityC,
  kDensityT,
  kVarianceC,
  kVarianceT,
  kCovarianceVC,
  kCovarianceMC,
  kCovarianceHC,
  kCovarianceVT,
  kCovarianceMT,
  kCovarianceHT,
  kCovarianceCT,
  kR2,  // the mean sizes, which are not divided by n
  kR2Perpendicular,
  kRg2,
  // ln Z(w) - ln Z(1). Pivots give it in place of the first two, which are then 0.
  kLogZRatio,
};
inline constexpr int kFieldCount = static_cast<int>(Field::kLogZRatio) + 1;
inline constexpr int kPaperFieldCount = static_cast<int>(Field::kGamma) + 1;
inline constexpr std::array kSizeFields = {Field::kR2, Field::kR2Perpendicular, Field::kRg2};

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

// Lists the fields that a model has, in the order of a query's columns.
std::vector<Field> ReportedFields(const Model& model);
// Lists those that the model would have too, but for its method.
std::vector<Field> UnknownFields(const Model& model);
// Returns the field whose error says how well the model's Z is known.
inline Field LogZField(const Model& model) {
  return model.pivoted() ? Field::kLogZRatio : Field::kLogZ;
}

constexpr Field DensityField(Slot q) {
  using enum Field;
  return std::array{kDensityV, kDensityM, kDensityH, kDensityC, kDensityT}[static_cast<int>(q)];
}
// Entry j + i (i + 1) / 2 is for the slots j <= i.
inline constexpr std::array kCovarianceFields = {
    Field::kVarianceV,    Field::kCovarianceVM, Field::kVarianceM,    Field::kCovarianceVH,
    Field::kCovarianceMH, Field::kVarianceH,    Field::kCovarianceVC, Field::kCovarianceMC,
    Field::kCovarianceHC, Field::kVarianceC,    Field::kCovarianceVT, Field::kCovarianceMT,
    Field::kCovarianceHT, Field::kCovarianceCT, Field::kVarianceT};
// Returns the field of the covariance of p and q, which is the variance if p is q.
constexpr Field CovarianceField(Slot p, Slot q) {
  const int later = static_cast<int>(std::max(p, q));
  return kCovarianceFields[static_cast<int>(std::min(p, q)) + later * (later + 1) / 2];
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
  using Row = PerSlot<double>;
  static constexpr Row kZeros = {0, 0, 0, 0, 0};

  double log_z = 0;
  Row mean = kZeros;
  PerSlot<Row> covariance = {kZeros, kZeros, kZeros, kZeros, kZeros};  // symmetric
  std::array<double, kSizeFields.size()> sizes = {};
};

// Returns the fields of the paper's models, from the first three slots. For the limit of infinite
// length, give the moments per step and a length of 1.
Fields FieldsOf(const Moments& moments, int length, const Weights& weights);
// Does the same in place, and leaves the other fields alone, which saves clearing them.
void SetPaperFields(const Moments& moments, int length, const Weights& weights, Fields& fields);
// Returns every field.
Fields AllFieldsOf(const Moments& moments, int length, const Weights& weights);

}  // namespace permea

#endif  // PERMEA_CORE_THERMO_FIELDS_H_
