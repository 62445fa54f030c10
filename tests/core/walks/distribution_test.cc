// Drawn walks against the oracle's list of all walks. The two meet in classes of equal quantities
// and equal sizes, which part nearly all walks that are not images of each other.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <set>

#include "absl/strings/str_format.h"
#include "core/walks/grown_walks.h"
#include "core/walks/pivoted_walks.h"
#include "core/walks/walk_doubts.h"
#include "core/walks/walk_swarm.h"
#include "tests/core/oracle/polymer_oracle.h"
#include "tests/core/specimens/specimens.h"

namespace permea {
namespace {

using ::testing::HasSubstr;
using WalkClass = std::array<int64_t, kSlotCount + 3>;

const StopFlag kNever = false;
// A right sampler passes this many standard deviations of chi-square about once in 10^5 times, so
// all the tests together raise a false alarm for about one seed in 500.
constexpr double kAlarm = 4.3;

WalkClass ClassOf(const Model& model, const MeasuredWalk& walk) {
  WalkClass key = {};
  for (Slot q : model.Reported()) key[static_cast<int>(q)] = walk.counts[q];
  // The odd shift keeps simple fractions off the edges of the rounding.
  for (int i = 0; i < 3; ++i) key[kSlotCount + i] = std::lround(1e4 * walk.sizes[i] + 0.1234567);
  return key;
}

WalkClass ClassOf(const WalkEnsemble& ensemble, const WalkSites& sites) {
  const auto square = [&](const Site& from, const Site& to, int first_axis) {
    const auto a = PositionOf(ensemble.model.lattice(), from);
    const auto b = PositionOf(ensemble.model.lattice(), to);
    double sum = 0;
    for (int axis = first_axis; axis < kLargestDimension; ++axis) {
      sum += (a[axis] - b[axis]) * (a[axis] - b[axis]);
    }
    return sum;
  };
  double pairs = 0;
  for (size_t i = 0; i < sites.size(); ++i) {
    for (size_t j = 0; j < i; ++j) pairs += square(sites[i], sites[j], 0);
  }
  return ClassOf(ensemble.model, {MeasureWalk(ensemble, sites).counts,
                                  {square({}, sites.back(), 0),
                                   square({}, sites.back(), ensemble.model.interface_dimension()),
                                   pairs / std::pow(sites.size(), 2)}});
}

// Returns the summed Boltzmann weights of each class that has any.
std::map<WalkClass, double> ExactClasses(const WalkEnsemble& ensemble) {
  std::map<WalkClass, double> classes;
  for (const MeasuredWalk& walk : ListPolymers(ensemble.model, ensemble.length)) {
    double weight = 1;
    for (Slot q : ensemble.model.Reported())
      weight *= std::pow(ensemble.weights[q], walk.counts[q]);
    if (weight > 0) classes[ClassOf(ensemble.model, walk)] += weight;
  }
  return classes;
}

// Returns chi-square as a normal deviate, by the rule of Wilson and Hilferty. It is infinite if a
// walk is in no class. Rare classes are joined until they expect 20 walks.
double Misfit(const WalkEnsemble& ensemble, const std::vector<WalkSites>& walks) {
  const std::map<WalkClass, double> exact = ExactClasses(ensemble);
  std::map<WalkClass, int> drawn;
  for (const WalkSites& walk : walks) {
    const WalkClass key = ClassOf(ensemble, walk);
    if (!exact.contains(key)) return INFINITY;
    ++drawn[key];
  }
  double z = 0;
  for (const auto& [key, weight] : exact) z += weight;
  std::vector<std::pair<double, double>> cells(1);  // expected, and found
  for (const auto& [key, weight] : exact) {
    if (cells.back().first >= 20) cells.emplace_back();
    cells.back().first += weight / z * static_cast<double>(walks.size());
    cells.back().second += drawn[key];
  }
  if (cells.size() > 1 && cells.back().first < 20) {
    cells.front().first += cells.back().first;
    cells.front().second += cells.back().second;
    cells.pop_back();
  }
  if (cells.size() == 1) return 0;
  double chi_square = 0;
  for (const auto& [expected, found] : cells)
    chi_square += std::pow(found - expected, 2) / expected;
  const double freedom = static_cast<double>(cells.size() - 1);
  return (std::cbrt(chi_square / freedom) - 1 + 2 / (9 * freedom)) / std::sqrt(2 / (9 * freedom));
}

std::vector<WalkSites> DrawMany(const WalkSource& source, int count, uint64_t seed = 1) {
  std::vector<WalkSites> walks;
  while (std::ssize(walks) < count) {
    const int drawn = static_cast<int>(walks.size());
    for (WalkSites& walk : source.Draw(seed, drawn, count - drawn, kNever)) {
      walks.push_back(std::move(walk));
    }
  }
  return walks;
}

WalkEnsemble EnsembleOf(const ModelDescription& name, int length, const Weights& weights) {
  const Model model = Model::Create(name).value();
  return {model, length, weights, model.height_rule()};
}

TEST(DrawnWalks, FollowTheExactCountsWhereSwarmsAreFarFromExhaustive) {
  for (const WalkEnsemble& ensemble : {
           EnsembleOf({"full"}, 11, {0.6, 2, 1.5}),
           EnsembleOf({"pulled-localised", 3}, 7, {1, 2, 1.6}),
           EnsembleOf({"localisation", 4, 2}, 6, {1, 2.5, 1}),
           EnsembleOf({"polymer vary=w,u,k wall"}, 12, {1, 1.5, 1, 2.5, 0.6}),
           EnsembleOf({"polymer vary=b,u lattice=honeycomb ceiling=3"}, 16, {0.8, 1, 1, 3}),
           EnsembleOf({"polymer vary=y,u lattice=triangular height=signed"}, 7, {1, 1, 0.7, 1.6}),
           EnsembleOf({"polymer vary=w,u lattice=bcc"}, 6, {1, 3, 1, 1.4}),
           EnsembleOf({"polymer vary=b,u lattice=fcc"}, 5, {1.5, 1, 1, 1.3}),
           EnsembleOf({"polymer vary=w,u walks=trails"}, 11, {1, 1.4, 1, 5}),
           EnsembleOf({"polymer vary=b,u sequence=HHPHP"}, 11, {1.8, 1, 1, 4}),
       }) {
    const std::unique_ptr<WalkSource> source = WalkSource::Create(ensemble, kNever).value();
    EXPECT_FALSE(source->trial().exact) << ensemble.model.Title();
    EXPECT_TRUE(source->trial().settled) << ensemble.model.Title();
    EXPECT_LT(Misfit(ensemble, DrawMany(*source, 10000)), kAlarm) << ensemble.model.Title();
  }
}

TEST(DrawnWalks, FollowTheExactCountsOfAnyPolymer) {
  std::mt19937 random(1);
  for (int round = 0; round < 200; ++round) {
    const Model model = RandomPolymer(random);
    WalkEnsemble ensemble = {model, LengthWithWalks(model, 3000), model.fixed_weights(),
                             model.height_rule()};
    for (Slot q : model.WithRole(Role::kBinned)) {
      const double weight = std::array{0.0, 1e-6, 0.3, 0.7, 1.5, 3.0, 8.0, 1e6}[random() % 8];
      ensemble.weights[q] = model.CheckQueryWeight(q, weight).ok() ? weight : 1;
    }
    const Weights& at = ensemble.weights;
    SCOPED_TRACE(absl::StrFormat("%s at b=%g w=%g y=%g u=%g k=%g", model.Title(), at.below,
                                 at.interface, at.height, at.contacts, at.turns));
    const auto source = WalkSource::Create(ensemble, kNever);
    if (ExactClasses(ensemble).empty()) {
      EXPECT_THAT(std::string(source.status().message()), HasSubstr("no walk of"));
    } else {
      ASSERT_TRUE(source.ok()) << source.status();
      EXPECT_LT(Misfit(ensemble, DrawMany(**source, 1000)), kAlarm);
    }
  }
}

TEST(DrawnWalks, AreRefusedWhereNoneHasAWeight) {
  const WalkEnsemble ensemble =
      EnsembleOf({"polymer vary=w wall ceiling=1 lattice=bcc"}, 30, {1, 0, 1});
  EXPECT_THAT(std::string(WalkSource::Create(ensemble, kNever).status().message()),
              HasSubstr("no walk of 30 steps has"));
}

TEST(DrawnWalks, FollowTheExactCountsFromPivots) {
  for (const WalkEnsemble& ensemble : {EnsembleOf({"localisation"}, 9, {1, 1.6, 1}),
                                       EnsembleOf({"localisation", 3}, 6, {1, 0.5, 1}),
                                       EnsembleOf({"localisation", 4, 1}, 5, {1, 3, 1})}) {
    const PivotedWalks source(ensemble, kNever);
    EXPECT_TRUE(source.trial().settled);
    EXPECT_LT(Misfit(ensemble, DrawMany(source, 1000)), kAlarm) << ensemble.model.Title();
  }
}

TEST(TheTestOfDrawnWalks, FailsOnAWeightThatIsOffByAFewPercent) {
  const WalkEnsemble asked = EnsembleOf({"full"}, 11, {0.6, 2, 1.5});
  const WalkEnsemble biased = EnsembleOf({"full"}, 11, {0.6, 2.15, 1.5});
  EXPECT_GT(Misfit(asked, DrawMany(*WalkSource::Create(biased, kNever).value(), 15000)), kAlarm);
}

TEST(TheTestOfDrawnWalks, FailsOnSmallSwarmsThatAreAllAccepted) {
  const WalkEnsemble ensemble = EnsembleOf({"polymer vary=w,u walks=trails"}, 11, {1, 1.4, 1, 5});
  const std::unique_ptr<GrownWalks> source = GrownWalks::Create(ensemble, kNever).value();
  WalkSwarm swarm(ensemble, source->lookahead(), 4);
  RandomStream random = RandomForTrial(ensemble);
  std::vector<WalkSites> walks;
  while (walks.size() < 15000) {
    SwarmResult result = swarm.Grow(random, kNever);
    if (!result.walk.empty()) walks.push_back(std::move(result.walk));
  }
  EXPECT_GT(Misfit(ensemble, walks), kAlarm);
}

TEST(DrawnWalks, DependOnlyOnTheSeedAndTheirNumber) {
  for (const int length : {40, 600}) {
    const WalkEnsemble ensemble = EnsembleOf({"localisation"}, length, {1, 1.05, 1});
    const std::vector<WalkSites> walks =
        DrawMany(*WalkSource::Create(ensemble, kNever).value(), 20);
    const std::unique_ptr<WalkSource> again = WalkSource::Create(ensemble, kNever).value();
    EXPECT_EQ(again->Draw(1, 7, 1, kNever), std::vector<WalkSites>(1, walks[7]));
    std::set<WalkSites> different(walks.begin(), walks.end());
    for (const WalkSites& walk : DrawMany(*again, 20, /*seed=*/2)) different.insert(walk);
    EXPECT_EQ(different.size(), 40);
  }
}

TEST(DrawnWalks, EndWhenTheyAreStopped) {
  const StopFlag stop = true;
  for (const int length : {40, 600}) {
    const WalkEnsemble ensemble = EnsembleOf({"localisation"}, length, {1, 1.05, 1});
    EXPECT_TRUE(absl::IsCancelled(WalkSource::Create(ensemble, stop).status()));
    EXPECT_TRUE(WalkSource::Create(ensemble, kNever).value()->Draw(1, 0, 5, stop).empty());
  }
}

TEST(DoubtOfWalks, NamesEachCause) {
  const WalkEnsemble open = EnsembleOf({"collapse"}, 128, {1, 1, 1, 2});
  const WalkEnsemble dense = EnsembleOf({"collapse"}, 128, {1, 1, 1, 4});
  const WalkSource::Trial settled = {.settled = true, .log_z = Estimate{100, 0.05}};
  Answer agrees;
  agrees.value[Field::kLogZ] = 100.1;
  Answer heavier;
  heavier.value[Field::kLogZ] = 100.5;
  const auto doubt = [](auto... given) { return std::string(DoubtOfWalks(given...)); };
  EXPECT_EQ(doubt(open, settled, std::nullopt), "");
  EXPECT_EQ(doubt(dense, settled, agrees), "");
  EXPECT_THAT(doubt(open, WalkSource::Trial(), agrees), HasSubstr("did not agree"));
  EXPECT_THAT(doubt(open, settled, heavier), HasSubstr("heavier walks"));
  agrees.doubt = Doubt::kFewSamples;
  EXPECT_THAT(doubt(dense, settled, agrees), HasSubstr("no job confirms"));
}

}  // namespace
}  // namespace permea
