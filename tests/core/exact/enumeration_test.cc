#include "core/exact/enumeration.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "core/model/bin_layout.h"
#include "tests/core/oracle/oracle.h"

namespace permea {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

Model OnLattice(int dimension, int interface_dimension) {
  return *Model::Create({"localisation", dimension, interface_dimension});
}

uint64_t Total(const WalkCounts& counts, int length, bool half_space = false) {
  uint64_t total = 0;
  for (const auto& [walk, number] : counts) {
    if (walk.length == length && !(half_space && walk.below > 0)) total += number;
  }
  return total;
}

TEST(Enumeration, EqualsCountingOneByOneInEveryGeometry) {
  for (int dimension = 2; dimension <= 4; ++dimension) {
    for (int interface = 1; interface < dimension; ++interface) {
      const Model model = OnLattice(dimension, interface);
      for (int length : {1, 4, 5, 6, 15 - 2 * dimension}) {
        EXPECT_EQ(Enumerate(model, length)->counts(), CountWalks(model, length))
            << model.Title() << " at " << length;
      }
    }
  }
}

TEST(Enumeration, GivesThePublishedTotals) {
  // Jensen's series for the square lattice, and OEIS A116903, A001412 and A010575.
  const WalkCounts square = Enumerate(OnLattice(2, 1), 19)->counts();
  EXPECT_EQ(Total(square, 19), 335116620);
  EXPECT_EQ(Total(square, 5, /*half_space=*/true), 131);
  EXPECT_EQ(Total(square, 19, /*half_space=*/true), 98324565);
  EXPECT_EQ(Total(Enumerate(OnLattice(3, 2), 12)->counts(), 12), 198842742);
  EXPECT_EQ(Total(Enumerate(OnLattice(4, 2), 10)->counts(), 10), 276750536);
}

TEST(Enumeration, IsTheSameInAnyOrderWithRepeatsAndRestarts) {
  const Model model = OnLattice(3, 2);
  Enumeration enumeration = *Enumeration::Create(model, 7);
  std::vector<int64_t> tasks(enumeration.task_count());
  std::iota(tasks.begin(), tasks.end(), 0);
  std::shuffle(tasks.begin(), tasks.end(), std::mt19937(1));
  for (int64_t task : tasks) {
    EXPECT_FALSE(enumeration.finished());
    EXPECT_FALSE(enumeration.added(task));
    const Enumeration::TaskResult result = *enumeration.Run(task, StopFlag(false));
    enumeration.Add(result);
    const std::string saved = enumeration.Save();
    enumeration = *Enumeration::Create(model, 7);
    ASSERT_TRUE(enumeration.Restore(saved).ok());
    enumeration.Add(result);
  }
  EXPECT_TRUE(enumeration.finished());
  EXPECT_EQ(enumeration.counts(), CountWalks(model, 7));
}

TEST(Enumeration, AStoppedTaskHasNoResult) {
  EXPECT_FALSE(Enumeration::Create(OnLattice(2, 1), 24)->Run(1, StopFlag(true)).has_value());
}

TEST(Enumeration, RefusesProgressThatIsCutOrOfAnotherEnumeration) {
  const std::string saved = Enumerate(OnLattice(3, 2), 5)->Save();
  Enumeration enumeration = *Enumeration::Create(OnLattice(3, 2), 5);
  for (size_t size = 0; size < saved.size(); ++size) {
    EXPECT_TRUE(absl::IsDataLoss(enumeration.Restore(saved.substr(0, size))));
  }
  const std::string impossible = saved.substr(0, saved.size() - 3) + "5 3 3 0 1\nend";
  EXPECT_TRUE(absl::IsDataLoss(enumeration.Restore(impossible)));
  EXPECT_EQ(enumeration.tasks_added(), 0);
  EXPECT_TRUE(absl::IsDataLoss(Enumeration::Create(OnLattice(3, 1), 5)->Restore(saved)));
}

TEST(Enumeration, RefusesLongWalksAndDirectedOnes) {
  const absl::Status status =
      Enumeration::Create(OnLattice(3, 2), LongestEnumeration(3) + 1).status();
  EXPECT_TRUE(absl::IsInvalidArgument(status));
  EXPECT_THAT(std::string(status.message()),
              AllOf(HasSubstr(std::to_string(LongestEnumeration(3))), HasSubstr("flatPERM")));
  EXPECT_FALSE(Enumeration::Create(OnLattice(2, 1), 0).ok());
  EXPECT_FALSE(Enumeration::Create(*Model::Create({"directed"}), 4).ok());
}

TEST(ExactTally, FoldsMirrorImagesIntoOneBin) {
  const Model model = *Model::Create({"full"});
  const Tally tally = Enumerate(model, 2)->Tallies().back();
  const auto walks = [&](const Counts& bin) {
    const int64_t index = BinLayout(model, 2).Index(bin);
    return std::ldexp(tally.batches[0].sums[index], tally.exponents[index]);
  };
  EXPECT_TRUE(tally.exact);
  EXPECT_EQ(walks({0, 0, 2}), 2);
  EXPECT_EQ(walks({0, 0, 1}), 4);
  EXPECT_EQ(walks({0, 1, 1}), 4);
  EXPECT_EQ(walks({0, 2, 0}), 2);
}

TEST(ExactTally, CarriesTheMomentsOfFixedQuantities) {
  constexpr int kLength = 9;
  for (const Weights& fixed : {Weights{0.7, 2.5, 1.3}, {0, 2, 0.5}, {1e6, 1e6, 1e6}}) {
    const Model model = *Model::Create(
        {.name = "full",
         .fixed = {{"b", fixed.below}, {"w", fixed.interface}, {"y", fixed.height}}});
    const Tally tally = Enumerate(model, kLength)->Tallies().back();
    const Fields truth =
        SumDirectly(model, CountWalks(model, kLength), kLength, fixed, model.height_rule());
    const std::vector<double>& sums = tally.batches[0].sums;
    ASSERT_EQ(sums.size(), 10);
    EXPECT_NEAR(std::log(sums[0]) + tally.exponents[0] * std::log(2), truth[Field::kLogZ], 1e-12);
    int channel = 4;
    for (int p = 0; p < 3; ++p) {
      const double mean = sums[1 + p] / sums[0];
      EXPECT_NEAR(mean / kLength, truth[DensityField(kSlots[p])], 1e-13);
      for (int q = p; q < 3; ++q) {
        EXPECT_NEAR((sums[channel++] - mean * sums[1 + q]) / sums[0] / kLength,
                    truth[CovarianceField(kSlots[p], kSlots[q])], 1e-13);
      }
    }
  }
}

}  // namespace
}  // namespace permea
