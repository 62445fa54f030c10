// The enumeration and the reweighting of polymers, against values from elsewhere.
#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <random>
#include <tuple>

#include "core/exact/enumeration.h"
#include "core/histogram/geometry.h"
#include "core/lattice/lattices.h"
#include "core/thermo/reweighter.h"
#include "tests/core/oracle/polymer_oracle.h"
#include "tests/core/specimens/specimens.h"

namespace permea {
namespace {

Reweighter Enumerated(const Model& model, int length) {
  return Reweighter(Pooled(model, {Enumerate(model, length)->Tallies().back()}));
}

// Triangular: I. Jensen's series. Honeycomb: OEIS A001668. Bcc: A001666. Fcc: A001336. Trails:
// A006817. The slit: A302408.
TEST(Polymers, HaveThePublishedNumberOfWalks) {
  for (const auto& [options, length, walks] :
       {std::tuple("lattice=triangular", 10, 4133166), std::tuple("lattice=honeycomb", 18, 199350),
        std::tuple("lattice=bcc", 5, 17960), std::tuple("lattice=fcc", 5, 152532),
        std::tuple("walks=trails", 12, 474924), std::tuple("wall ceiling=2", 20, 1955400)}) {
    for (const char* size : {"", " size"}) {
      const Answer answer =
          Enumerated(Polymer(options + std::string(size)), length).At(kUnitWeights);
      EXPECT_NEAR(std::exp(answer.value[Field::kLogZ]), walks, 1e-3) << options << size;
    }
  }
}

// The values are from a separate enumeration, which shares no code with Permea.
TEST(Polymers, AgreeWithAnotherProgram) {
  using enum Field;
  const auto expect = [](const Model& model, int length, const Weights& weights,
                         const std::map<Field, double>& values) {
    const Fields found = Enumerated(model, length).At(weights).value;
    for (const auto& [field, value] : values) {
      EXPECT_NEAR(found[field], value, 1e-8) << model.Title() << ": " << FieldName(field);
    }
  };
  expect(Polymer("vary=b,w,k size", {{"y", 1.3}, {"u", 1.2}}), 12, {1.4, 0.8, 1.3, 1.2, 0.6},
         {{kLogZ, 12.501572436}, {kDensityT, 0.46714783298}, {kCovarianceMC, 0.014574766895}});
  expect(Polymer("vary=b,w,y lattice=honeycomb size"), 20, {1.2, 2.4, 1.3},
         {{kLogZ, 17.786785578}, {kR2Perpendicular, 38.488587128}, {kRg2, 12.556663534}});
  expect(Polymer("vary=b,k lattice=fcc size"), 6, {0.5, 1, 1, 1, 0.7},
         {{kLogZ, 11.9376441}, {kR2, 8.5386449479}});
  expect(Polymer("vary=w,u walks=trails"), 13, {1, 1.5, 1, 3},
         {{kLogZ, 16.187769184}, {kDensityC, 0.10894853491}});
  expect(Polymer("vary=b,u sequence=HPPHPHH"), 13, {1.6, 1, 1, 2.5},
         {{kLogZ, 17.626651323}, {kDensityV, 0.48852861942}});
}

// A walk with one turn chooses its first direction, its second, and the vertex between them.
TEST(Polymers, CountTheWalksWithNoTurnAndWithOne) {
  constexpr int kLength = 6;
  for (const Lattice* lattice : kLattices) {
    if (lattice->alternates) continue;
    const Model model = Polymer(std::string("vary=k lattice=") + lattice->name);
    const WalkCounts counts = Enumerate(model, kLength)->counts();
    const uint64_t neighbours = lattice->neighbours();
    EXPECT_EQ(counts.at({.length = kLength}), neighbours) << lattice->name;
    EXPECT_EQ(counts.at({.length = kLength, .turns = 1}),
              neighbours * (neighbours - 2) * (kLength - 1));
  }
}

Weights RandomWeights(const Model& model, std::mt19937& random) {
  Weights weights = model.fixed_weights();
  for (Slot q : model.WithRole(Role::kBinned)) {
    const bool zero = random() % 6 == 0 && model.CheckWeight(q, 0).ok();
    weights[q] = zero ? 0 : 0.3 + 0.1 * (random() % 30);
  }
  return weights;
}

TEST(Polymers, AgreeWithTheOracleInRandomCombinations) {
  std::mt19937 random(1);
  int without_walks = 0;
  for (int trial = 0; trial < 400; ++trial) {
    const Model model = RandomPolymer(random);
    const int length = LengthWithWalks(model, 25000) - static_cast<int>(random() % 4);
    SCOPED_TRACE(testing::Message() << model.Title() << " at " << length);
    const std::vector<MeasuredWalk> walks = ListPolymers(model, length);
    const Reweighter reweighter = Enumerated(model, length);
    for (int point = 0; point < 2; ++point) {
      const Weights weights = RandomWeights(model, random);
      const std::optional<Fields> truth = AverageOver(walks, model, length, weights);
      const Answer answer = reweighter.At(weights);
      ASSERT_EQ(answer.doubt, truth.has_value() ? Doubt::kNone : Doubt::kNoWalks);
      without_walks += !truth.has_value();
      for (Field field : truth.has_value() ? ReportedFields(model) : std::vector<Field>()) {
        ASSERT_NEAR(answer.value[field], (*truth)[field], 1e-8) << FieldName(field);
      }
    }
  }
  EXPECT_GT(without_walks, 0);
}

TEST(Polymers, LieOnlyInBinsThatGeometryAllows) {
  std::mt19937 random(2);
  for (int trial = 0; trial < 200; ++trial) {
    const Model model = RandomPolymer(random);
    for (const Tally& tally : Enumerate(model, LengthWithWalks(model, 1e5))->Tallies()) {
      const BinLayout layout(model, tally.length);
      layout.ForEach([&](int64_t index, const Counts& bin) {
        ASSERT_EQ(layout.Index(bin), index);
        if (tally.batches[0].sums[index * ChannelCount(model)] == 0) return;
        ASSERT_TRUE(HoldsWalks(model, layout, bin)) << model.Title() << " at " << tally.length;
      });
    }
  }
}

TEST(Polymers, HaveTheMostContactsThatGeometryAllowsOnTheSquareAndTriangularLattices) {
  for (const auto& [lattice, longest] : {std::pair("square", 16), std::pair("triangular", 10)}) {
    const Model model = Polymer(std::string("vary=u lattice=") + lattice);
    for (const Tally& tally : Enumerate(model, longest)->Tallies()) {
      const BinLayout layout(model, tally.length);
      const Counts beyond = {.contacts = Pooled(model, {tally}).bins.back().counts.contacts + 1};
      EXPECT_FALSE(layout.Contains(beyond) && HoldsWalks(model, layout, beyond)) << tally.length;
    }
  }
}

TEST(Polymers, RestoreTheirSavedProgress) {
  for (const Model& model : ModelsBeyondThePaper()) {
    const Enumeration whole = Enumerate(model, 5).value();
    Enumeration restored = Enumeration::Create(model, 5).value();
    EXPECT_EQ(restored.Restore(whole.Save()), absl::OkStatus()) << model.Title();
    EXPECT_EQ(restored.counts(), whole.counts());
    EXPECT_FALSE(Enumeration::Create(Polymer("vary=k,u"), 5)->Restore(whole.Save()).ok());
  }
}

}  // namespace
}  // namespace permea
