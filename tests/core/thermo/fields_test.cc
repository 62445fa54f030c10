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
  for (const Weights& spectrum : {Weights{3, 2, 1}, Weights{1e-20, 5e-20, 0}, Weights{1, 1e-12, 0},
                                  Weights{7, 7, 7}, Weights{2, 1, 2}, Weights{0, 0, 0}}) {
    for (int trial = 0; trial < 100; ++trial) {
      const Weights u = {normal(random), normal(random), trial % 2 == 0 ? 0 : normal(random)};
      const double norm = u.below * u.below + u.interface * u.interface + u.height * u.height;
      const auto mirror = [&](Slot p, Slot q) { return (p == q) - 2 * u[p] * u[q] / norm; };
      Moments moments;
      for (Slot p : kSlots) {
        for (Slot q : kSlots) {
          for (Slot r : kSlots) {
            moments.covariance[p][q] += mirror(p, r) * spectrum[r] * mirror(q, r);
          }
        }
      }
      // The closed form loses half its digits where the two largest are equal.
      const double tolerance = spectrum.below == spectrum.height ? 1e-7 : 1e-13;
      const double largest = std::max({spectrum.below, spectrum.interface, spectrum.height});
      EXPECT_NEAR(FieldsOf(moments, 1, kUnitWeights)[Field::kLargestEigenvalue], largest,
                  tolerance * largest);
    }
  }
}

}  // namespace
}  // namespace permea
