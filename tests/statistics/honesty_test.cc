// The errors of the paper's models over many seeds, by the rule of trial.h.
#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <string>

#include "tests/core/specimens/specimens.h"
#include "tests/statistics/answers.h"
#include "tests/statistics/simulate.h"
#include "tests/statistics/trial.h"

namespace permea {
namespace {

// Each seed learns its own guide, and `full` takes the height rules in turn.
void ExpectHonestAgainstEnumeration(const ModelDescription& description, int seeds) {
  const Model model = Model::Create(description).value();
  const int length = EnumerableLength(model);
  const std::vector<HeightRule> rules = HeightRulesOf(model);
  const WeightGrid inside = GridOf(model, {0.25, 1, 2.5, 8});
  const WeightGrid outside = GridOf(model, {1e-6, 0.02, 50, 1e6});
  Trial in_focus(model, ReportedFields(model));
  Trial out_of_focus = in_focus;
  std::map<HeightRule, std::vector<Answer>> truths_inside;
  std::map<HeightRule, std::vector<Answer>> truths_outside;
  for (HeightRule rule : rules) {
    truths_inside[rule] = ExactAnswersOn(inside, model, length, rule);
    truths_outside[rule] = ExactAnswersOn(outside, model, length, rule);
  }
  for (int seed = 1; seed <= seeds; ++seed) {
    const Tally tally =
        Simulate(model, {.length = length, .tours = 1500, .seed = static_cast<uint64_t>(seed)});
    const HeightRule rule = rules[seed % rules.size()];
    in_focus.Add(tally, rule, inside, truths_inside[rule]);
    out_of_focus.Add(tally, rule, outside, truths_outside[rule]);
  }
  in_focus.ExpectHonest("inside the focus", 0.95);
  out_of_focus.ExpectHonest("outside the focus", 0.3);
  // There a few walks carry an answer, and one that passed as exact would hardly show in the RMS.
  // The noise of so few walks is not normal, and docs/errors.md has the largest deviations seen.
  EXPECT_LT(out_of_focus.largest_deviation(), 10);
}

TEST(Honesty, Full) { ExpectHonestAgainstEnumeration({"full"}, 40); }
TEST(Honesty, PulledBisolvent) { ExpectHonestAgainstEnumeration({"pulled-bisolvent"}, 60); }
TEST(Honesty, PulledLocalised) { ExpectHonestAgainstEnumeration({"pulled-localised"}, 60); }
TEST(Honesty, LocalisedBisolvent) { ExpectHonestAgainstEnumeration({"localised-bisolvent"}, 60); }
TEST(Honesty, SliceAtFixedW) {
  ExpectHonestAgainstEnumeration({.name = "localised-bisolvent", .fixed = {{"w", 6}}}, 100);
}
TEST(Honesty, SliceAtTwoFixedWeights) {
  ExpectHonestAgainstEnumeration({.name = "full", .fixed = {{"b", 0.7}, {"w", 2}}}, 100);
}
TEST(Honesty, LineInThreeDimensions) {
  ExpectHonestAgainstEnumeration({"localisation", 3, 1}, 150);
}

// Learning would cost more than sampling, so the runs at this length share a guide.
constexpr int kLong = 79;

// I. Jensen's series sqsaw.ser, github.com/IwanJensen/Self-avoiding-walks-and-polygons.
TEST(Honesty, LongTotal) {
  const Model model = ModelNamed("localisation");
  Answer truth;
  truth.value[Field::kLogZ] = std::log(10194710293557466193787900071923676.0);
  const std::shared_ptr<const Guide> guide = LearnGuide(model, {.length = kLong, .tours = 200});
  Trial trial(model, {Field::kLogZ});
  for (int run = 0; run < 200; ++run) {
    trial.Add(RunTours(guide, 200, run).back(), model.height_rule(), {}, {truth});
  }
  trial.ExpectHonest("c_79", 0.95);
}

// Reflection in the interface gives Z(b, w) = b^n Z(1 / b, w / b), with v for n - v - m.
Answer Reflected(Answer answer) {
  answer.value[Field::kLogZ] -= kLong * std::log(answer.weights.below);
  return answer;
}

// The truth is a long run at each mirror image.
TEST(Honesty, LongCornersAgainstTheirMirrorImages) {
  const Model model = ModelNamed("localised-bisolvent");
  const WeightGrid corners = {{0.25, 8}, {0.25, 8}};
  std::vector<Answer> truths;
  for (double b : corners.below) {
    for (double w : corners.interface) {
      const Simulation job = {
          .length = kLong, .tours = 4000, .focus = {{"b", {1 / b, 1 / b}}, {"w", {w / b, w / b}}}};
      truths.push_back(
          Reflected(Reweighter(Pooled(model, {Simulate(model, job)})).At({1 / b, w / b, 1})));
    }
  }
  const std::shared_ptr<const Guide> guide = LearnGuide(model, {.length = kLong, .tours = 400});
  Trial trial(model, {Field::kLogZ, Field::kDensityM, Field::kVarianceM});
  for (int run = 0; run < 60; ++run) {
    trial.Add(RunTours(guide, 400, run).back(), model.height_rule(), corners, truths);
  }
  trial.ExpectHonest("corners at n = 79", 0.7);
}

// The truth is a long run with both weights fixed, which has no bins to reweight.
TEST(Honesty, LongCornersAgainstFixedWeights) {
  const Model model = ModelNamed("pulled-localised");
  const WeightGrid corners = {{}, {0.25, 8}, {0.25, 8}};
  std::vector<Answer> truths;
  for (double w : corners.interface) {
    for (double y : corners.height) {
      const Model point =
          Model::Create({.name = model.name(), .fixed = {{"w", w}, {"y", y}}}).value();
      const Tally tally = Simulate(point, {.length = kLong, .tours = 4000});
      truths.push_back(Reweighter(Pooled(point, {tally})).At({1, w, y}));
    }
  }
  const std::shared_ptr<const Guide> guide = LearnGuide(model, {.length = kLong, .tours = 400});
  Trial trial(model, ReportedFields(model));
  for (int run = 0; run < 60; ++run) {
    trial.Add(RunTours(guide, 400, run).back(), model.height_rule(), corners, truths);
  }
  trial.ExpectHonest("corners at n = 79", 0.7);
}

}  // namespace
}  // namespace permea
