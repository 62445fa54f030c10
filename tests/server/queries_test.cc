// Answers and histograms through the API. Each comparison of samples with the truth allows five
// standard errors, for a false alarm in about 1e4; the seeds are fixed.
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "gmock/gmock.h"
#include "tests/server/served.h"

namespace permea::server {
namespace {

using ::testing::Each;

// Walks of 10 steps on the square lattice and of 6 on the cubic one (OEIS A001411 and A001412).
constexpr double kSquareWalks10 = 44100;
constexpr double kCubicWalks6 = 16926;

const std::string kFull = "model {name: 'full'} ";
const std::string kEnumerated = " method: METHOD_ENUMERATION ";

std::string Steps(const std::string& name, int count) {
  std::vector<double> values;
  for (int i = 1; i <= count; ++i) values.push_back(i / 16.0);
  return absl::StrCat("weights {name: '", name, "' values: [", absl::StrJoin(values, ","), "]} ");
}

void ExpectAgreement(const v1::QueryResponse& sampled, const v1::QueryResponse& exact) {
  ASSERT_GT(sampled.columns_size(), 0);
  for (const v1::Column& column : sampled.columns()) {
    EXPECT_GT(column.errors(0), 0) << column.name();
    EXPECT_NEAR(column.values(0), ColumnOf(exact, column.name()).values(0), 5 * column.errors(0))
        << column.name();
  }
}

TEST(Queries, FollowEachHeightRuleOnTheWalksOfOneStep) {
  Served served;
  served.RunToSuccess(kFull + "length: 3" + kEnumerated);
  // Two steps lie in the interface (w = 3), one goes up (y = 5) and one goes down (b = 2).
  const std::map<std::string, double> down = {
      {"UNSPECIFIED", 2}, {"CLAMPED", 2}, {"ABSOLUTE", 10}, {"SIGNED", 0.4}, {"ABOVE", 0}};
  for (const auto& [rule, weight] : down) {
    const v1::QueryResponse answer = served.Ask(absl::StrCat(
        kFull, "lengths: 1 weights {name: 'y' values: 5} weights {name: 'b' values: 2} ",
        "weights {name: 'w' values: 3} height_rule: HEIGHT_RULE_", rule));
    EXPECT_NEAR(ColumnOf(answer, "log_z").values(0), std::log(11 + weight), 1e-12) << rule;
    EXPECT_NEAR(ColumnOf(answer, "density_m").values(0), 6 / (11 + weight), 1e-12) << rule;
  }
}

TEST(Queries, StreamAGridInOrderAndAgreeWithAList) {
  Served served;
  served.RunToSuccess(kFull + "length: 8" + kEnumerated);
  const auto grid = served.Call(&Caller::Stub::Query, kFull + "lengths: [8, 5] " + Steps("y", 50) +
                                                          Steps("b", 3) + Steps("w", 20));
  ASSERT_TRUE(grid.ok()) << grid.status();
  EXPECT_GT(grid->size(), 2);
  int point = 0;
  for (const v1::QueryResponse& chunk : *grid) {
    for (int i = 0; i < chunk.reliable_size(); ++i, ++point) {
      ASSERT_EQ(chunk.length(), point < 3000 ? 8 : 5);
      ASSERT_EQ(chunk.weights(0).values(i) * 16, 1 + point / 1000 % 3);
      ASSERT_EQ(chunk.weights(1).values(i) * 16, 1 + point / 50 % 20);
      ASSERT_EQ(chunk.weights(2).values(i) * 16, 1 + point % 50);
    }
  }
  EXPECT_EQ(point, 6000);

  const v1::QueryResponse list =
      served.Ask(kFull +
                 "lengths: 5 shape: SHAPE_LIST weights {name: 'b' values: [0, 0.1875]} "
                 "weights {name: 'w' values: [1, 1.25]} weights {name: 'y' values: [1, 3.125]}");
  ASSERT_EQ(list.reliable_size(), 2);
  for (const v1::Column& column : grid->back().columns()) {
    EXPECT_NEAR(*column.values().rbegin(), ColumnOf(list, column.name()).values(1), 1e-10);
  }
}

TEST(Queries, AddUpJobsUntilAnEnumerationTakesPrecedence) {
  Served served;
  const std::string model = "model {name: 'localised-bisolvent'} ";
  const std::string query = model + "lengths: 10";
  served.RunToSuccess(model + "length: 12 seed: 1 budget {tours: 2000}");
  const v1::QueryResponse one = served.Ask(query);
  served.RunToSuccess(model + "length: 10 seed: 1 budget {tours: 50000}");
  const v1::QueryResponse both = served.Ask(query);
  EXPECT_LT(ColumnOf(both, "log_z").errors(0), ColumnOf(one, "log_z").errors(0) / 2);
  EXPECT_EQ(both.weights_size(), 2);
  served.Stop();
  served.Start();
  EXPECT_EQ(served.Ask(query).SerializeAsString(), both.SerializeAsString());

  served.RunToSuccess(model + "length: 10" + kEnumerated);
  served.RunToSuccess(model + "length: 11" + kEnumerated);
  const v1::QueryResponse exact = served.Ask(query);
  EXPECT_NEAR(ColumnOf(exact, "log_z").values(0), std::log(kSquareWalks10), 1e-12);
  for (const v1::Column& column : exact.columns()) EXPECT_THAT(column.errors(), Each(0));
  ExpectAgreement(both, exact);
  EXPECT_GT(ColumnOf(served.Ask(model + "lengths: 12"), "log_z").errors(0), 0);

  const auto summary = served.Call(&Caller::Stub::GetModel, "name: 'localised-bisolvent'");
  EXPECT_EQ(summary->jobs(), 4);
  EXPECT_EQ(summary->tours(), 52000);
  EXPECT_EQ(summary->lengths_size(), 12);
  EXPECT_EQ(summary->exact_lengths_size(), 11);
  EXPECT_THAT(summary->free_weights(), testing::ElementsAre("b", "w"));
}

// The short job's samples at the long one's focus are few and heavy. Pooled by tours alone, they
// would swamp the errors there.
TEST(Queries, OfALongJobAreNotSpoiledByAShortOneWithAnotherFocus) {
  Served served;
  const std::string model = "model {name: 'pulled-localised'} ";
  const auto run = [&](int tours, const std::string& w, const std::string& y) {
    served.RunToSuccess(absl::StrCat(model, "length: 48 seed: 1 budget {tours: ", tours,
                                     "} focus {key: 'w' value {", w, "}} focus {key: 'y' value {",
                                     y, "}}"));
  };
  const std::string query =
      model + "lengths: 48 weights {name: 'w' values: [4, 6]} weights {name: 'y' values: 0.5}";
  run(10000, "low: 4 high: 6", "low: 0.5 high: 0.5");
  const v1::Column alone = ColumnOf(served.Ask(query), "log_z");
  run(1000, "low: 0.25 high: 0.5", "low: 6 high: 8");
  const v1::QueryResponse pooled = served.Ask(query);
  EXPECT_THAT(pooled.reliable(), Each(true));
  for (int i = 0; i < 2; ++i) {
    EXPECT_LT(ColumnOf(pooled, "log_z").errors(i), 1.25 * alone.errors(i));
    EXPECT_NEAR(ColumnOf(pooled, "log_z").values(i), alone.values(i), alone.errors(i));
  }
}

TEST(Queries, SeeARunningJobBeforeAndAfterItsCheckpoint) {
  Served served({.checkpoint_interval = std::chrono::hours(1)});
  const std::string model = "model {name: 'pulled-localised'} ";
  const std::string id = served.Create(EndlessJob(1));
  const auto expect_truth = [&] {
    const v1::Column log_z = ColumnOf(served.Ask(model + "lengths: 10"), "log_z");
    EXPECT_NEAR(log_z.values(0), std::log(kSquareWalks10), 0.05);
    return log_z.values(0);
  };
  served.Await(id, [](const v1::Job& job) { return job.has_worst_error(); });
  const double early = expect_truth();
  const v1::Job stored = served.Cancel(id);
  served.Resume(id);
  expect_truth();
  served.Await(id, [&](const v1::Job& job) { return job.tours() > stored.tours(); });
  EXPECT_NE(expect_truth(), early);
}

TEST(Queries, OfAFixedWeightAgreeWithTheModelThatBinsIt) {
  Served served;
  const std::string slice = "model {name: 'localised-bisolvent' fixed {key: 'w' value: 2}} ";
  const std::string plane = "model {name: 'localised-bisolvent'} ";
  served.RunToSuccess(slice + "length: 10 seed: 3 budget {tours: 20000}");
  served.RunToSuccess(plane + "length: 10" + kEnumerated);
  const std::string point = "lengths: 10 weights {name: 'b' values: 1.5} ";
  const v1::QueryResponse answer = served.Ask(slice + point);
  EXPECT_EQ(answer.weights(1).values(0), 2);
  ExpectAgreement(answer, served.Ask(plane + point + "weights {name: 'w' values: 2}"));
  EXPECT_EQ(served.Ask(slice + point + "weights {name: 'w' values: [2, 2]}").reliable_size(), 2);
}

TEST(Queries, WorkInThreeDimensions) {
  Served served;
  const std::string model = "model {name: 'localisation' dimension: 3 interface_dimension: 1} ";
  served.RunToSuccess(model + "length: 8 seed: 4 budget {tours: 20000}");
  const v1::QueryResponse sampled = served.Ask(model + "lengths: 6");
  served.RunToSuccess(model + "length: 6" + kEnumerated);
  const v1::QueryResponse exact = served.Ask(model + "lengths: 6");
  EXPECT_NEAR(ColumnOf(exact, "log_z").values(0), std::log(kCubicWalks6), 1e-12);
  ExpectAgreement(sampled, exact);
}

TEST(Queries, OfAnEnumerationThatWasStoppedCountEachWalkOnce) {
  Served served;
  const std::string id = served.Create(kFull + "length: 19" + kEnumerated);
  served.Await(id, [](const v1::Job& job) { return job.fraction_done() > 0; });
  served.Stop();
  served.Start();
  served.Resume(id);
  EXPECT_EQ(served.Await(id).state(), v1::Job::STATE_SUCCEEDED);
  EXPECT_NEAR(ColumnOf(served.Ask(kFull + "lengths: 19"), "log_z").values(0), std::log(335116620),
              1e-12);  // OEIS A001411
}

TEST(Histograms, HoldTheExactCounts) {
  Served served;
  served.RunToSuccess(kFull + "length: 10" + kEnumerated);
  const auto chunks = served.Call(&Caller::Stub::ReadHistogram,
                                  kFull + "length: 10 height_rule: HEIGHT_RULE_SIGNED");
  ASSERT_TRUE(chunks.ok()) << chunks.status();
  std::map<std::vector<int>, double> counts;
  double total = 0;
  for (const v1::HistogramChunk& chunk : *chunks) {
    EXPECT_THAT(chunk.log_count_error(), Each(0));
    for (int bin = 0; bin < chunk.log_count_size(); ++bin) {
      std::vector<int> place;
      for (const auto& coordinate : chunk.coordinates()) place.push_back(coordinate.values(bin));
      total += counts[place] = std::round(std::exp(chunk.log_count(bin)));
    }
  }
  EXPECT_EQ(total, kSquareWalks10);
  EXPECT_EQ((counts[{0, 10, 0}]), 2);
  EXPECT_EQ((counts[{10, 0, -10}]), 1);
  EXPECT_EQ((counts[{0, 9, 1}]), 2);
}

TEST(Histograms, ComeInChunksThatSumToTheAnswerOfAQuery) {
  Served served;
  served.RunToSuccess(kFull + "length: 40 kept_lengths: 40 seed: 5 budget {tours: 3000}");
  const auto chunks = served.Call(&Caller::Stub::ReadHistogram,
                                  kFull + "length: 40 height_rule: HEIGHT_RULE_SIGNED");
  ASSERT_TRUE(chunks.ok()) << chunks.status();
  EXPECT_GT(chunks->size(), 1);
  double total = 0;
  for (const v1::HistogramChunk& chunk : *chunks) {
    for (double log_count : chunk.log_count()) total += std::exp(log_count);
  }
  EXPECT_NEAR(std::log(total), ColumnOf(served.Ask(kFull + "lengths: 40"), "log_z").values(0),
              1e-9);
}

TEST(Directed, WalksAreExactAtAFiniteLength) {
  Served served;
  const v1::QueryResponse answer = served.Ask(
      "model {name: 'directed'} lengths: 6 weights {name: 'b' values: 1.5} "
      "weights {name: 'w' values: 1.66666666666666667} weights {name: 'y' values: 1.75}");
  // By counting the walks directly.
  EXPECT_NEAR(ColumnOf(answer, "log_z").values(0), std::log(42400691.0 / 110592), 1e-12);
  EXPECT_EQ(ColumnOf(answer, "log_z").errors(0), 0);
  EXPECT_TRUE(answer.phases().empty());

  // The one walk of one step goes up.
  const v1::QueryResponse above = served.Ask(
      "model {name: 'directed'} lengths: 1 weights {name: 'a' values: [2, 3]} "
      "weights {name: 'y' values: [5, 7]}");
  EXPECT_THAT(above.weights(3).values(), testing::ElementsAre(2, 3, 2, 3));
  EXPECT_NEAR(ColumnOf(above, "log_z").values(1), std::log(15), 1e-12);
}

TEST(Directed, WalksHaveAPhaseAndASingularityInTheLimit) {
  Served served;
  const v1::QueryResponse limit = served.Ask(
      "model {name: 'directed'} lengths: -1 shape: SHAPE_LIST "
      "weights {name: 'b' values: [3, 0.5]} weights {name: 'w' values: [4, 1]} "
      "weights {name: 'y' values: [1, 3]}");
  EXPECT_THAT(limit.phases(), testing::ElementsAre("delocalised-below", "ballistic"));
  EXPECT_THAT(ColumnOf(limit, "singularity").values(),
              testing::Pointwise(testing::DoubleNear(1e-12), {1 / 6.0, 3 / 10.0}));
  EXPECT_NEAR(ColumnOf(limit, "free_energy").values(0), std::log(6), 1e-12);
  EXPECT_EQ(limit.columns(0).name(), "free_energy");
}

TEST(Directed, BoundaryOfTheBallisticPhaseIsWhereTwoSingularitiesMeet) {
  Served served;
  const auto traced = served.Call(&Caller::Stub::TraceDirectedBoundaries,
                                  "horizontal {name: 'b' low: 1.5 high: 3} "
                                  "vertical {name: 'y' low: 1 high: 9 logarithmic: true} "
                                  "weights {key: 'w' value: 0.5}");
  ASSERT_TRUE(traced.ok()) << traced.status();
  ASSERT_EQ(traced->boundaries_size(), 1);
  const v1::PhaseBoundary& line = traced->boundaries(0);
  EXPECT_THAT(line.phases(), testing::UnorderedElementsAre("delocalised-below", "ballistic"));
  EXPECT_GT(line.vertical_size(), 10);
  for (int i = 0; i < line.vertical_size(); ++i) {
    EXPECT_NEAR(2 * line.horizontal(i), line.vertical(i) + 1 / line.vertical(i), 1e-6);
  }
}

}  // namespace
}  // namespace permea::server
