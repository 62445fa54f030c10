// The sampler, pooled and reweighted, against exact numbers. The false-alarm rates are for a fresh
// set of random numbers, and take deviations to follow Student's t with 31 degrees of freedom.
#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <string>

#include "tests/core/specimens/specimens.h"
#include "tests/statistics/answers.h"
#include "tests/statistics/deviations.h"
#include "tests/statistics/faults.h"
#include "tests/statistics/simulate.h"

namespace permea {
namespace {

// Each of about 30,000 deviations passes the limit once in 200 million: under 0.1% false alarms.
TEST(Agreement, EveryModelWithEnumerationInEveryFieldAndRule) {
  constexpr double kLimit = 8;
  for (const Model& model : EveryKindOfModel()) {
    SCOPED_TRACE(model.Title());
    const int length = EnumerableLength(model);
    const Simulation job = {.length = length, .tours = 10000, .shorter_lengths = {length - 3}};
    const WeightGrid grid = GridOf(model, {0.3, 1, 2.5, 7});
    Deviations fair(ReportedFields(model));
    Deviations biased = fair;
    for (const Tally& tally : RunTours(LearnGuide(model, job), job.tours)) {
      for (HeightRule rule : HeightRulesOf(model)) {
        const std::vector<Answer> truths = ExactAnswersOn(grid, model, tally.length, rule);
        fair.Add(AnswersOn(grid, Pooled(model, {tally}, rule)), truths);
        biased.Add(AnswersOn(grid, Pooled(model, {Biased(model, tally)}, rule)), truths);
      }
    }
    EXPECT_EQ(fair.reliable_share(), 1);
    EXPECT_GT(fair.count(), 0) << "the sampler is exact here, so this tests no statistics";
    EXPECT_LT(fair.largest(), kLimit) << fair;
    EXPECT_GT(biased.largest(), kLimit);
  }
}

// One run serves all the lengths. A false alarm in 700,000 for each total.
void ExpectTotals(const ModelDescription& description, const Weights& weights,
                  const std::map<int, double>& totals) {
  constexpr double kLimit = 6;
  const Model model = Model::Create(description).value();
  Simulation job = {.length = totals.rbegin()->first, .tours = 5000};
  for (Slot q : model.WithRole(Role::kBinned)) {
    job.focus[std::string(WeightName(q))] = {weights[q], weights[q]};
  }
  for (const auto& [length, total] : totals) job.shorter_lengths.push_back(length);
  for (const Tally& tally : RunTours(LearnGuide(model, job), job.tours)) {
    SCOPED_TRACE(testing::Message() << model.Title() << " at length " << tally.length);
    const auto deviation = [&](const Tally& sampled) {
      const Answer answer = Reweighter(Pooled(model, {sampled})).At(weights);
      EXPECT_TRUE(answer.reliable()) << DoubtText(answer.doubt);
      return std::abs(answer.value[Field::kLogZ] - std::log(totals.at(tally.length))) /
             answer.error[Field::kLogZ];
    };
    EXPECT_LT(deviation(tally), kLimit);
    EXPECT_GT(deviation(Biased(model, tally)), kLimit);
  }
}

// I. Jensen's series sqsaw.ser, github.com/IwanJensen/Self-avoiding-walks-and-polygons.
TEST(Agreement, SquareLatticeTotals) {
  for (const char* name :
       {"full", "pulled-bisolvent", "pulled-localised", "localised-bisolvent", "localisation"}) {
    ExpectTotals({name}, kUnitWeights,
                 {{60, 91895836025056214634047716.0}, {79, 10194710293557466193787900071923676.0}});
  }
}

// OEIS A116903.
TEST(Agreement, HalfPlaneTotals) {
  for (const ModelDescription& description :
       std::vector<ModelDescription>{{"full"},
                                     {"pulled-bisolvent"},
                                     {"localised-bisolvent"},
                                     {.name = "full", .fixed = {{"b", 0}}},
                                     {.name = "localised-bisolvent", .fixed = {{"b", 0}}}}) {
    ExpectTotals(description, {0, 1, 1}, {{24, 12439233695}, {29, 1577923781445}});
  }
}

// OEIS A001412.
TEST(Agreement, CubicLatticeTotals) {
  for (int interface_dimension : {1, 2}) {
    ExpectTotals({"localisation", 3, interface_dimension}, kUnitWeights,
                 {{20, 49917327838734}, {30, 270569905525454674614.0}});
  }
}

// OEIS A010575.
TEST(Agreement, FourDimensionalTotals) {
  for (int interface_dimension : {1, 2, 3}) {
    ExpectTotals({"localisation", 4, interface_dimension}, kUnitWeights,
                 {{15, 4047352264616}, {21, 398715967140863864.0}});
  }
}

}  // namespace
}  // namespace permea
