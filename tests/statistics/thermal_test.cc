// The errors of the energy, the specific heat and the entropy, by the rule of trial.h. Each field
// has an RMS of its own over 200 runs. tests/commands/temperature_test.py checks the formulas.
#include "core/thermo/thermal.h"

#include <gtest/gtest.h>

#include <cmath>
#include <iostream>

#include "absl/strings/str_format.h"
#include "tests/core/specimens/specimens.h"
#include "tests/statistics/answers.h"
#include "tests/statistics/simulate.h"
#include "tests/statistics/trial.h"

namespace permea {
namespace {

constexpr int kThermalRuns = 200;

class ThermalDeviations {
 public:
  void Add(const ThermalEstimates& found, const ThermalEstimates& truth) {
    ++count_;
    for (size_t i = 0; i < found.size(); ++i) {
      squares_[i] += std::pow((found[i].value - truth[i].value) / found[i].error, 2);
    }
  }
  double rms(ThermalField field) const {
    return std::sqrt(squares_[static_cast<int>(field)] / count_);
  }
  int count() const { return count_; }

 private:
  std::array<double, kThermalFields.size()> squares_{};
  int count_ = 0;
};

// Returns the errors that follow if the columns of a query are taken to be independent.
ThermalEstimates InQuadrature(const Thermal& thermal, const Answer& answer) {
  ThermalEstimates estimates = thermal.Exactly(answer.value);
  for (int i = 0; i < kFieldCount; ++i) {
    Fields moved = answer.value;
    moved.numbers[i] += answer.error.numbers[i];
    const ThermalEstimates there = thermal.Exactly(moved);
    for (size_t j = 0; j < estimates.size(); ++j) {
      estimates[j].error = std::hypot(estimates[j].error, there[j].value - estimates[j].value);
    }
  }
  return estimates;
}

class ThermalTrial {
 public:
  ThermalTrial(const Model& model, int length, Thermal thermal,
               const std::vector<double>& temperatures)
      : model_(model) {
    for (double temperature : temperatures) {
      thermal.temperature = temperature;
      thermals_.push_back(thermal);
      points_.push_back(thermal.WeightsFrom(model.fixed_weights()));
      const Model counted = model.pivoted() ? model.WithOtherMethod() : model;
      const Answer truth = EnumeratedAnswersOn(GridAt(points_.back()), counted, length).front();
      truths_.push_back(thermal.Exactly(truth.value));
    }
  }

  void Add(const Tally& tally) {
    const StopFlag never = false;
    Reweighter(Pooled(model_, {tally}))
        .ForEachPoint(points_, never, [&](size_t i, const ReplicatedAnswer& result) {
          if (!result.answer.reliable()) return;
          fair_.Add(thermals_[i].WithErrors(result), truths_[i]);
          quadrature_.Add(InQuadrature(thermals_[i], result.answer), truths_[i]);
        });
    Reweighter(Pooled(model_, {Repetitive(tally)}))
        .ForEachPoint(points_, never, [&](size_t i, const ReplicatedAnswer& result) {
          repetitive_.Add(thermals_[i].WithErrors(result), truths_[i]);
        });
    Reweighter(Pooled(model_, {Biased(model_, tally)}))
        .ForEachPoint(points_, never, [&](size_t i, const ReplicatedAnswer& result) {
          biased_.Add(thermals_[i].WithErrors(result), truths_[i]);
        });
  }

  void ExpectHonest() const {
    EXPECT_GT(fair_.count(), 0.9 * kThermalRuns * points_.size());
    for (ThermalField field : kThermalFields) {
      if (field == ThermalField::kEntropy && model_.pivoted()) continue;
      const std::string name = DescribeField(field).name;
      std::cout << absl::StrFormat("%s, %s: RMS %.2f of %d; %.2f in quadrature\n", model_.Title(),
                                   name, fair_.rms(field), fair_.count(), quadrature_.rms(field));
      EXPECT_GT(fair_.rms(field), kLowestRms) << name;
      EXPECT_LT(fair_.rms(field), kHighestRms) << name;
      EXPECT_GT(repetitive_.rms(field), kHighestRms) << name;
    }
    EXPECT_GT(biased_.rms(model_.pivoted() ? ThermalField::kEnergy : ThermalField::kEntropy),
              kHighestRms);
  }

  const ThermalDeviations& quadrature() const { return quadrature_; }

 private:
  Model model_;
  std::vector<Thermal> thermals_;
  std::vector<Weights> points_;
  std::vector<ThermalEstimates> truths_;
  ThermalDeviations fair_;
  ThermalDeviations quadrature_;
  ThermalDeviations repetitive_;
  ThermalDeviations biased_;
};

ThermalTrial TryFlatPerm(const Model& model, const Thermal& thermal,
                         const std::vector<double>& temperatures) {
  constexpr int kSteps = 16;
  constexpr int kTours = 1500;
  ThermalTrial trial(model, kSteps, thermal, temperatures);
  const auto guide = LearnGuide(model, {.length = kSteps, .tours = kTours});
  for (int run = 0; run < kThermalRuns; ++run) trial.Add(RunTours(guide, kTours, run).back());
  trial.ExpectHonest();
  return trial;
}

TEST(ThermalHonesty, PulledOffAnInterface) {
  const ThermalTrial trial =
      TryFlatPerm(ModelNamed("pulled-localised"), {.energies = {.interface = -1, .height = -1}},
                  {0.6, 1, 2, 4});
  EXPECT_LT(trial.quadrature().rms(ThermalField::kSpecificHeat), kLowestRms);
}

TEST(ThermalHonesty, BetweenTwoSolvents) {
  TryFlatPerm(ModelNamed("full"), {.energies = {-0.4, -1, -0.8}}, {0.6, 1, 2, 4});
}

TEST(ThermalHonesty, CollapsingOnAWall) {
  TryFlatPerm(Polymer("vary=w,u wall"), {.energies = {.interface = -0.5, .contacts = -0.8}},
              {1, 1.5, 2, 4});
}

TEST(ThermalHonesty, WithAFixedWeight) {
  TryFlatPerm(Model::Create({.name = "localised-bisolvent", .fixed = {{"w", std::exp(1)}}}).value(),
              {.energies = {-0.7, -1}}, {1});
}

TEST(ThermalHonesty, WithPivots) {
  constexpr int kSteps = 15;
  const Model model = ModelNamed("localisation method=pivot");
  ThermalTrial trial(model, kSteps, {.energies = {.interface = -1}}, {4, 8});
  for (uint64_t seed = 1; seed <= kThermalRuns; ++seed) {
    trial.Add(Simulate(
        model, {.length = kSteps, .tours = 4000, .seed = seed, .focus = {{"w", {0.3, 1.5}}}}));
  }
  trial.ExpectHonest();
}

}  // namespace
}  // namespace permea
