// The enumeration of lattices and quantities that no preset has, against values from elsewhere.
#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <tuple>

#include "core/exact/enumeration.h"
#include "core/lattice/lattices.h"
#include "core/thermo/reweighter.h"
#include "tests/core/specimens/specimens.h"

namespace permea {
namespace {

Fields ExactFields(const Model& model, int length, const Weights& weights) {
  return Reweighter(Pooled(model, {Enumerate(model, length)->Tallies().back()})).At(weights).value;
}

// Triangular: I. Jensen's series. Honeycomb: OEIS A001668. Bcc: A001666. Fcc: A001336.
TEST(AnyModel, HasThePublishedNumberOfWalks) {
  for (const auto& [lattice, length, walks] :
       {std::tuple(&kTriangular, 10, 4133166), std::tuple(&kHoneycomb, 18, 199350),
        std::tuple(&kBcc, 5, 17960), std::tuple(&kFcc, 5, 152532)}) {
    const Fields fields = ExactFields(ModelOn(*lattice, kPaperQuantities), length, kUnitWeights);
    EXPECT_NEAR(std::exp(fields[Field::kLogZ]), walks, 1e-3) << lattice->name;
  }
}

// A walk with one turn chooses its first direction, its second, and the vertex between them.
TEST(AnyModel, CountsTheWalksWithNoTurnAndWithOne) {
  constexpr int kLength = 6;
  for (const Lattice* lattice : kLattices) {
    if (lattice->alternates) continue;
    std::map<int, uint64_t> by_turns;
    const Enumeration enumeration = Enumerate(ModelOn(*lattice, {&kTurns}), kLength).value();
    for (const auto& [walk, number] : enumeration.counts()) {
      if (walk.length == kLength) by_turns[walk.below] += number;
    }
    const uint64_t neighbours = lattice->neighbours();
    EXPECT_EQ(by_turns[0], neighbours) << lattice->name;
    EXPECT_EQ(by_turns[1], neighbours * (neighbours - 2) * (kLength - 1)) << lattice->name;
  }
}

// The values are from a separate enumeration, which shares no code with Permea.
TEST(AnyModel, AgreesWithAnotherProgram) {
  const Fields honeycomb = ExactFields(ModelOn(kHoneycomb, kPaperQuantities), 20, {1.2, 2.4, 1.3});
  EXPECT_NEAR(honeycomb[Field::kLogZ], 17.786785578, 1e-8);
  EXPECT_NEAR(honeycomb[Field::kDensityV], 0.49637704597, 1e-9);
  EXPECT_NEAR(honeycomb[Field::kVarianceH], 1.2935123734, 1e-9);

  const Model stiff = ModelOn(kFcc, {&kVerticesBelow, &kTurns});
  const Fields fcc = ExactFields(stiff, 6, {0.5, 0.7, 1});
  EXPECT_NEAR(fcc[Field::kLogZ], 11.9376441, 1e-7);
  EXPECT_NEAR(fcc[DensityField(Slot::kSecond)], 0.71919786211, 1e-9);
  EXPECT_EQ(DescribeField(stiff.quantities(), DensityField(Slot::kSecond)).name, "density_t");
  EXPECT_EQ(ReportedFields(stiff).back(), Field::kLargestEigenvalue);
}

TEST(AnyModel, RestoresItsSavedProgress) {
  for (const Model& model : ModelsBeyondThePresets()) {
    const Enumeration whole = Enumerate(model, 5).value();
    Enumeration restored = Enumeration::Create(model, 5).value();
    EXPECT_EQ(restored.Restore(whole.Save()), absl::OkStatus()) << model.Title();
    EXPECT_EQ(restored.counts(), whole.counts());
  }
}

}  // namespace
}  // namespace permea
