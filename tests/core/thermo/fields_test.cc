#include "core/thermo/fields.h"

#include <gtest/gtest.h>

#include <random>
#include <string>

#include "absl/strings/str_cat.h"
#include "tests/core/specimens/specimens.h"

namespace permea {
namespace {

std::string ColumnsOf(const Model& model) {
  std::string names;
  for (Field field : ReportedFields(model)) absl::StrAppend(&names, FieldName(field), " ");
  return names;
}

TEST(Fields, AreThoseOfTheReportedQuantities) {
  EXPECT_EQ(ColumnsOf(ModelNamed("full")),
            "log_z free_energy density_v density_m density_h variance_v variance_m variance_h "
            "covariance_vm covariance_vh covariance_mh largest_eigenvalue gamma ");
  EXPECT_EQ(ColumnsOf(ModelNamed("pulled-bisolvent")),
            "log_z free_energy density_v density_h variance_v variance_h covariance_vh "
            "largest_eigenvalue ");
}

TEST(Fields, LargestEigenvalueSurvivesARandomReflection) {
  std::mt19937_64 random(1);
  std::normal_distribution<double> normal;
  for (const Weights& spectrum :
       {Weights{3, 2, 1, 0, 0}, Weights{1e-20, 5e-20, 0, 0, 0}, Weights{1, 1e-12, 0, 0, 0},
        Weights{7, 7, 7, 0, 0}, Weights{2, 1, 2, 0, 0}, Moments::kZeros, Weights{0, 1, 0, 4, 2}}) {
    for (int trial = 0; trial < 100; ++trial) {
      // The reflection mixes from two to five slots.
      Weights u = Moments::kZeros;
      double norm = 0;
      for (int i = 0; i < 2 + trial % 4; ++i) norm += std::pow(u[kSlots[i]] = normal(random), 2);
      const auto mirror = [&](Slot p, Slot q) { return (p == q) - 2 * u[p] * u[q] / norm; };
      Moments moments;
      double largest = 0;
      for (Slot p : kSlots) {
        largest = std::max(largest, spectrum[p]);
        for (Slot q : kSlots) {
          for (Slot r : kSlots) {
            moments.covariance[p][q] += mirror(p, r) * spectrum[r] * mirror(q, r);
          }
        }
      }
      // The closed form loses half its digits where the two largest are equal.
      const double tolerance =
          spectrum.below > 0 && spectrum.below == spectrum.height ? 1e-7 : 1e-13;
      EXPECT_NEAR(AllFieldsOf(moments, 1, kUnitWeights)[Field::kLargestEigenvalue], largest,
                  tolerance * largest);
    }
  }
}

}  // namespace
}  // namespace permea
