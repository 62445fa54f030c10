// Sampled polymers against enumeration and published series. The false-alarm rates are for a fresh
// set of random numbers, and take deviations to follow Student's t with 31 degrees of freedom.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <string>

#include "core/lattice/lattices.h"
#include "tests/statistics/simulate.h"
#include "tests/statistics/trial.h"

namespace permea {
namespace {

// Each of under 30,000 deviations passes the limit once in 200 million: under 0.1% false alarms.
TEST(Polymers, AgreeWithEnumerationInRandomCombinations) {
  constexpr double kLimit = 8;
  std::vector<Model> models = ModelsBeyondThePaper();
  std::mt19937 random(1);
  while (models.size() < 120) models.push_back(RandomPolymer(random));
  size_t with_statistics = 0;
  for (const Model& model : models) {
    SCOPED_TRACE(model.Title());
    const int length = LengthWithWalks(model, 5e5);
    const WeightGrid grid = GridOf(model, {0.6, 1.3});
    const Tally tally = Simulate(model, {.length = length, .tours = 4000});
    const std::vector<Answer> truths = EnumeratedAnswersOn(grid, model, length);
    Deviations fair(ReportedFields(model));
    Deviations biased = fair;
    fair.Add(AnswersOn(grid, Pooled(model, {tally})), truths);
    biased.Add(AnswersOn(grid, Pooled(model, {Biased(model, tally)})), truths);
    EXPECT_LT(fair.largest(), kLimit) << fair;
    with_statistics += fair.count() > 0 && biased.largest() > kLimit;
  }
  // Some constraints leave so few walks that all are counted, or none.
  EXPECT_GT(with_statistics, 0.8 * models.size());
}

// The sampled count of a bin, or a mean, at the longest length of a series. Each passes the limit
// once in 700,000 runs.
void ExpectSeries(const Model& model, int length, double walks,
                  const std::map<Field, double>& means = {}) {
  constexpr double kLimit = 6;
  SCOPED_TRACE(model.Title());
  const Tally tally = Simulate(model, {.length = length, .tours = 6000});
  const auto deviation = [&](const Tally& sampled, Field field, double truth) {
    const Answer answer = Reweighter(Pooled(model, {sampled})).At(model.fixed_weights());
    EXPECT_TRUE(answer.reliable()) << DoubtText(answer.doubt);
    return std::abs(answer.value[field] - truth) / answer.error[field];
  };
  EXPECT_LT(deviation(tally, Field::kLogZ, std::log(walks)), kLimit);
  EXPECT_GT(deviation(Biased(model, tally), Field::kLogZ, std::log(walks)), kLimit);
  for (const auto& [field, sum] : means) EXPECT_LT(deviation(tally, field, sum / walks), kLimit);
}

// The first two lines and the triangular lattice are from I. Jensen's series,
// github.com/IwanJensen/Self-avoiding-walks-and-polygons. The others are OEIS A336492, A173380,
// A006817, A302408, A116903, A001668, A001412, A116904 and A010575, in that order.
TEST(Polymers, AgreeWithPublishedSeries) {
  ExpectSeries(Polymer("vary=u"), 79, 10194710293557466193787900071923676.0);
  ExpectSeries(Polymer("size"), 71, 4190893020903935054619120005916.0,
               {{Field::kR2, 4 * 490970485654248432635197719723274.0}});
  ExpectSeries(Polymer("vary=u lattice=triangular size"), 40, 22610911672575426510653226.0,
               {{Field::kR2, 4159047358035307911662410656.0}});
  ExpectSeries(Polymer("vary=u"), 30, 16741957935348.0,
               {{Field::kDensityC, 77596547223840.0 / 30}});
  ExpectSeries(Polymer("", {{"u", 0}}), 32, 1842579846180.0);
  ExpectSeries(Polymer("vary=u walks=trails"), 28, 5803285527724.0);
  ExpectSeries(Polymer("vary=w wall ceiling=2"), 31, 2496462996.0);
  ExpectSeries(Polymer("vary=k wall"), 29, 1577923781445.0);
  ExpectSeries(Polymer("vary=u lattice=honeycomb"), 32, 1300954248.0);
  ExpectSeries(Polymer("vary=u lattice=cubic"), 30, 270569905525454674614.0);
  ExpectSeries(Polymer("vary=u lattice=cubic wall"), 20, 15341586477457.0);
  ExpectSeries(Polymer("vary=u lattice=hypercubic"), 21, 398715967140863864.0);
}

// OEIS A033323.
TEST(Polymers, HaveThePublishedNumberOfWalksWithTwoContacts) {
  const Model model = Polymer("vary=u");
  const Tally tally = Simulate(model, {.length = 59, .tours = 6000, .focus = {{"u", {0.1, 1}}}});
  const auto deviation = [&](const Tally& sampled) {
    const Estimate count = Pooled(model, {sampled}).LogCount(2);
    return std::abs(count.value - std::log(335589961919790188980952.0)) / count.error;
  };
  EXPECT_LT(deviation(tally), 6);
  EXPECT_GT(deviation(Biased(model, tally)), 6);
}

void ExpectHonestPolymer(const Model& model, int length, const WeightGrid& grid, uint64_t tours,
                         int runs, double least_reliable_share) {
  const std::vector<Answer> truths = EnumeratedAnswersOn(grid, model, length);
  const std::shared_ptr<const Guide> guide = LearnGuide(model, {.length = length, .tours = tours});
  Trial trial(model, ReportedFields(model));
  for (int run = 0; run < runs; ++run) {
    trial.Add(RunTours(guide, tours, run).back(), model.height_rule(), grid, truths);
  }
  // At b = 0 a sequence may have no walk left, and then no answer is reliable.
  const double with_walks = std::ranges::count_if(truths, &Answer::reliable);
  trial.ExpectHonest("n = " + std::to_string(length),
                     least_reliable_share * with_walks / truths.size());
}

class PolymerHonesty : public testing::TestWithParam<const Lattice*> {};

// A run gives at least three independent deviations: ln Z, a density or a size, and a variance.
TEST_P(PolymerHonesty, ForEachKindOfWalk) {
  for (const char* kind : {"vary=u size", "vary=w,u walks=trails", "vary=b,u sequence=HHP"}) {
    const Model model = Polymer(kind + std::string(" lattice=") + GetParam()->name);
    const double dense = GetParam()->dense_contact_weight;
    ExpectHonestPolymer(model, LengthWithWalks(model, 3e6), GridOf(model, {0.7, dense}), 2500, 70,
                        0.8);
  }
}

INSTANTIATE_TEST_SUITE_P(Lattices, PolymerHonesty, testing::ValuesIn(kLattices),
                         [](const auto& lattice) { return lattice.param->name; });

// The runs are so short that many miss the densest bins. Those that say nothing of it must be
// right.
TEST(DensePhase, IsRightOrFlagged) {
  for (const auto& [options, length] :
       {std::pair("vary=u", 19), std::pair("vary=u lattice=triangular", 12),
        std::pair("vary=u lattice=fcc", 8), std::pair("vary=u walks=trails", 18),
        std::pair("vary=u sequence=HPHPPHHPHPPHPHHPPHPH", 19)}) {
    const Model model = Polymer(options);
    SCOPED_TRACE(model.Title());
    const WeightGrid grid = {.contacts = {4, 10, 100, 1e6}};
    const std::vector<Answer> truths = EnumeratedAnswersOn(grid, model, length);
    Deviations deviations({Field::kLogZ, Field::kDensityC});
    int far_off = 0;  // among all answers, flagged or not
    for (uint64_t seed = 1; seed <= 60; ++seed) {
      const Simulation job = {
          .length = length, .tours = 2u << seed % 12, .seed = seed, .focus = {{"u", {1, 1.5}}}};
      const std::vector<Answer> answers = AnswersOn(grid, Pooled(model, {Simulate(model, job)}));
      deviations.Add(answers, truths);
      far_off +=
          std::abs(answers.back().value[Field::kLogZ] - truths.back().value[Field::kLogZ]) > 0.5;
    }
    std::cout << model.Title() << ": " << deviations << "; " << far_off << " far off\n";
    EXPECT_GT(far_off, 0) << "no run was too short";
    EXPECT_GT(deviations.count(), 20);
    // Each of under 2,400 deviations passes this once in 700,000 runs: 0.3% false alarms.
    EXPECT_LT(deviations.largest(), 6) << deviations;
  }
}

// The most contacts on the bcc lattice, and of a sequence, are not known in advance.
TEST(DensePhase, IsReliableOnceEveryBinThatHoldsWalksIsKnown) {
  for (const auto& [options, length] : {std::pair("vary=u", 19), std::pair("vary=u lattice=bcc", 8),
                                        std::pair("vary=u sequence=HPHPPHHPHPPHPHH", 14)}) {
    const Model model = Polymer(options);
    const Tally tally = Simulate(model, {.length = length, .tours = 480000});
    const Answer answer = Reweighter(Pooled(model, {tally})).At({.contacts = 1e6});
    EXPECT_TRUE(answer.reliable()) << model.Title() << ": " << DoubtText(answer.doubt);
  }
}

// scripts/long-tests runs it. The truth is a run with a hundred times the tours, and a seed of its
// own.
TEST(DensePhase, DISABLED_IsRightOrFlaggedAgainstLongerRuns) {
  constexpr int kLength = 256;
  constexpr uint64_t kTours = 3000;
  const Model model = Polymer("vary=u size");
  Simulation job = {
      .length = kLength, .tours = 100 * kTours, .seed = 0, .focus = {{"u", {2, 3.5}}}};
  const Histogram truth = Pooled(model, {Simulate(model, job)});
  const std::vector<double> weights = {2, 2.4, 2.8, 3.2, 3.5, 5, 50};
  std::vector<Deviations> by_weight(weights.size(),
                                    Deviations({Field::kLogZ, Field::kDensityC, Field::kRg2}));
  Trial trial(model, ReportedFields(model));
  const WeightGrid grid = {.contacts = weights};
  const std::vector<Answer> truths = AnswersOn(grid, truth);
  for (job.tours = kTours, job.seed = 1; job.seed <= 60; ++job.seed) {
    const Tally tally = Simulate(model, job);
    trial.Add(tally, model.height_rule(), grid, truths);
    const std::vector<Answer> answers = AnswersOn(grid, Pooled(model, {tally}));
    for (size_t i = 0; i < weights.size(); ++i) by_weight[i].Add({answers[i]}, {truths[i]});
  }
  for (size_t i = 0; i < weights.size(); ++i) {
    std::cout << "u = " << weights[i] << ", truth " << truths[i].value[Field::kLogZ] << " +- "
              << truths[i].error[Field::kLogZ] << ": " << by_weight[i] << "\n";
    EXPECT_LT(by_weight[i].largest(), 6);
    // The pooled figure would hide a weight at which only the runs that fall short pass as
    // reliable. Of ten honest runs or more, the RMS passes this less than once in 200 trials.
    if (by_weight[i].count() >= 30) {
      EXPECT_LT(by_weight[i].rms(), 1.7);
    }
  }
  trial.ExpectHonest("n = 256", 1.0 / weights.size());  // all of the first weight's answers
}

}  // namespace
}  // namespace permea
