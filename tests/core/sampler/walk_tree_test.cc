// The tree of the pivot method against a plain list of vertices, and the walks that it begins with.
#include "core/sampler/pivot/walk_tree.h"

#include <gtest/gtest.h>

#include <map>
#include <random>
#include <set>

#include "core/sampler/pivot/chain.h"
#include "core/sampler/pivot/growth.h"
#include "core/sampler/pivot/packed_walk.h"
#include "hwy/targets.h"

namespace permea {
namespace {

Model PivotedIn(int dimension, int interface) {
  return Model::Create({"localisation size method=pivot", dimension, interface}).value();
}

// Keeps the frame as the image of each of its axes, and uses none of the tree's arithmetic.
std::vector<Site> VerticesOf(const Turns& choices, int dimension,
                             absl::Span<const uint16_t> turns) {
  std::array<Site, kLargestDimension> frame = {};
  for (int axis = 0; axis < dimension; ++axis) frame[axis][axis] = 1;
  std::vector<Site> vertices = {{}};
  for (int turn : turns) {
    const auto before = frame;
    for (int axis = 0; axis < dimension; ++axis) {
      const int direction = choices.steps()[turn].DirectionAtEnd(axis);
      for (int i = 0; i < dimension; ++i) {
        frame[direction / 2][i] = direction % 2 == 0 ? before[axis][i] : -before[axis][i];
      }
    }
    Site next = vertices.back();
    for (int i = 0; i < dimension; ++i) next[i] += frame[0][i];
    vertices.push_back(next);
  }
  return vertices;
}

std::vector<int32_t> ContactsFrom(int first, const Model& model,
                                  const std::vector<Site>& vertices) {
  std::vector<int32_t> steps;
  for (int step = static_cast<int>(vertices.size()) - 2; step >= first; --step) {
    const Site& site = vertices[step + 1];
    if (model.lattice().Dot(site, site, model.interface_dimension()) == 0) steps.push_back(step);
  }
  return steps;
}

void ExpectSizes(const Model& model, const std::vector<Site>& vertices, const Gyration& gyration) {
  double pairs = 0;
  for (const Site& one : vertices) {
    for (Site gap : vertices) {
      for (int axis = 0; axis < kLargestDimension; ++axis) gap[axis] -= one[axis];
      pairs += static_cast<double>(model.lattice().Dot(gap, gap));
    }
  }
  const auto [square, across, radius] = gyration.Sizes();
  const Site& end = vertices.back();
  EXPECT_EQ(square, model.lattice().Dot(end, end));
  EXPECT_EQ(across, model.lattice().Dot(end, end, model.interface_dimension()));
  EXPECT_NEAR(radius, pairs / 2 / std::pow(vertices.size(), 2), 1e-9 * radius);
}

// Returns how many of the pivots fitted.
int PivotAtRandom(const Model& model, int length, int attempts) {
  std::mt19937 random(length);
  WalkTree tree(model);
  Gyration gyration(model, tree);
  tree.Load(std::vector<uint16_t>(2 * length, 1));  // nothing of it may stay
  std::vector<uint16_t> turns(length);
  tree.Load(turns);
  gyration.Load();
  int fitted = 0;
  for (int attempt = 0; attempt < attempts && !testing::Test::HasFailure(); ++attempt) {
    const int step = static_cast<int>(random() % length);
    std::vector<uint16_t> tried = turns;
    tried[step] = random() % tree.choices().count();
    const std::vector<Site> vertices = VerticesOf(tree.choices(), model.dimension(), tried);
    const bool avoids = std::set(vertices.begin(), vertices.end()).size() == vertices.size();
    EXPECT_EQ(tree.Fits(step, tried[step], tree.levels()), avoids);
    if (!avoids) continue;
    ++fitted;
    EXPECT_EQ(tree.ContactsOfTail(), ContactsFrom(step, model, vertices));
    tree.Pivot(step, tried[step], tree.levels());
    gyration.Pivot(step);
    turns = tried;
    EXPECT_EQ(tree.Contacts(), ContactsFrom(0, model, vertices));
    if (fitted % 50 == 1) ExpectSizes(model, vertices, gyration);
  }
  EXPECT_EQ(Unpack(tree.choices(), length, Pack(tree.choices(), tree.turns())), turns);
  return fitted;
}

TEST(WalkTree, AgreesWithAListOfVerticesOnEveryInstructionSet) {
  constexpr int kAttempts = 1000;
  for (int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    for (int dimension = 2; dimension <= kLargestDimension; ++dimension) {
      for (int interface = 1; interface < dimension; ++interface) {
        for (int length : {1, 2, 3, 16, 37, 129}) {
          SCOPED_TRACE(testing::Message() << hwy::TargetName(target) << ", d = " << dimension
                                          << ", k = " << interface << ", n = " << length);
          const int fitted = PivotAtRandom(PivotedIn(dimension, interface), length, kAttempts);
          EXPECT_GT(fitted, kAttempts / 5);
          EXPECT_EQ(fitted == kAttempts, length == 1);
        }
      }
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(WalkTree, HoldsTheLongestRod) {
  constexpr int kLength = 1 << WalkTree::kMostLevels;
  WalkTree tree(PivotedIn(2, 1));
  tree.Load(std::vector<uint16_t>(kLength));
  EXPECT_EQ(tree.piece(1).EndAlong(0), kLength);
  for (int turn = 0; turn < tree.choices().count(); ++turn) {
    EXPECT_EQ(tree.Fits(kLength - 1, turn, tree.levels()), turn < tree.choices().count_onward());
  }
  EXPECT_EQ(tree.Contacts().size(), kLength);
}

TEST(Turns, AreTheSymmetriesOfTheLattice) {
  for (const auto& [dimension, symmetries] : {std::pair{2, 8}, {3, 48}, {4, 384}}) {
    const Turns choices(dimension);
    std::set<StoredRow> motions;
    for (int turn = 0; turn < choices.count(); ++turn) motions.insert(choices.steps()[turn].motion);
    EXPECT_EQ(motions.size(), symmetries);
    EXPECT_EQ(choices.count_onward(), symmetries - symmetries / (2 * dimension));
  }
}

// There are 284 walks of five steps. Chi-squared is above 390 less than once in 10,000 times, and
// far above it if the walks that turn at their last step are favoured by a tenth.
TEST(Growth, DrawsShortWalksEvenly) {
  constexpr int kWalks = 284;
  constexpr int kEach = 1000;
  const Model model = PivotedIn(2, 1);
  RandomStream random({model, 5}, 1, 0);
  WalkTree tree(model);
  std::map<std::vector<Site>, int> counts;
  for (int i = 0; i < kWalks * kEach; ++i) {
    GrowWalk(5, random, StopFlag(false), tree);
    ++counts[VerticesOf(tree.choices(), 2, tree.turns())];
  }
  ASSERT_EQ(counts.size(), kWalks);
  const auto chi_squared = [&](double favour) {
    double sum = 0;
    for (const auto& [walk, count] : counts) {
      const bool turns = walk[5][0] != walk[3][0] && walk[5][1] != walk[3][1];
      sum += std::pow(count * (turns ? favour : 1) - kEach, 2) / kEach;
    }
    return sum;
  };
  EXPECT_LT(chi_squared(1), 390);
  EXPECT_GT(chi_squared(1.1), 390);
}

// The mean of rg2 has an error of 0.5% here, so 2% is a false alarm once in 10,000 times. Walks
// that are joined as soon as their halves fit are 11% too small.
TEST(Growth, GivesLongWalksTheSizeThatAChainSettlesAt) {
  constexpr int kLength = 250;
  constexpr int kWalks = 6000;
  constexpr int kSweeps = 500000;
  const Model model = PivotedIn(2, 1);
  RandomStream random({model, kLength}, 1, 0);
  WalkTree tree(model);
  Gyration gyration(model, tree);
  double grown = 0;
  for (int i = 0; i < kWalks; ++i) {
    GrowWalk(kLength, random, StopFlag(false), tree);
    gyration.Load();
    grown += gyration.Sizes().back() / kWalks;
  }
  ChainState state;
  const Visits visits =
      ChainRunner(model).Run(kLength, {{0, 0}}, kSweeps, random, StopFlag(false), state);
  const double settled = (visits.sums[kSizeCount] + visits.sums.back()) / kSweeps;
  EXPECT_NEAR(grown / settled, 1, 0.02);
}

}  // namespace
}  // namespace permea
