#include "core/sampler/learning/schedule.h"

#include <algorithm>
#include <cmath>

#include "core/model/bin_layout.h"
#include "core/sampler/guide/guide.h"

namespace permea {
namespace {

constexpr double kStepsPerTask = 8e6;
// Every task's samples are held until its round ends.
constexpr double kMostTasks = 32;
constexpr double kBinsPerBuildTask = 1e6;

// Returns lengths from 1 and 2 up to `length`, each about 1 / sqrt(2) of the next.
std::vector<int> KnotsUpTo(int length) {
  std::vector<int> knots;
  for (double n = length; n > 2.5; n /= std::sqrt(2.0)) {
    knots.push_back(static_cast<int>(std::lround(n)));
  }
  knots.insert(knots.end(), {2, 1});
  std::reverse(knots.begin(), knots.end());
  knots.erase(std::unique(knots.begin(), knots.end()), knots.end());
  return knots;
}

// The variance of one walk's estimate grows as n, and each binned quantity brings about sqrt(n)
// ensembles that do not overlap.
double AmpleWalks(const Model& model, int length) {
  const double axes = static_cast<double>(model.WithRole(Role::kBinned).size());
  return 2000 + axes * length * std::pow(length, axes / 2);
}

}  // namespace

double AmpleLearningSteps(const Model& model, int length) {
  // The factor covers the two rounds at full length, and a geometric series of shorter ones.
  return 2.3 * length * AmpleWalks(model, length);
}

std::vector<LearningRound> LearningRounds(const Plan& plan) {
  const std::vector<int> knots = KnotsUpTo(plan.length);
  const double effort = plan.learning_steps / AmpleLearningSteps(plan.model, plan.length);
  std::vector<LearningRound> rounds = {{{1, 2}, 1, 1}};
  const auto add_round = [&](size_t knot_count) {
    const int length = knots[knot_count - 1];
    // Short rounds cost little, so a tight budget spares them.
    const double walks =
        std::min(AmpleWalks(plan.model, length), effort * AmpleWalks(plan.model, plan.length));
    const double tasks = std::clamp(std::ceil(walks * length / kStepsPerTask), 2.0, kMostTasks);
    rounds.push_back({{knots.begin(), knots.begin() + knot_count},
                      static_cast<int>(tasks),
                      static_cast<uint64_t>(std::ceil(walks / kWalksPerTour / tasks))});
  };
  for (size_t count = 4 - knots.size() % 2; count <= knots.size(); count += 2) add_round(count);
  add_round(knots.size());
  return rounds;
}

int BuildTaskCount(const Model& model, int longest) {
  double bins = 0;
  for (int n = 1; n <= longest; ++n) bins += static_cast<double>(BinLayout(model, n).size());
  return static_cast<int>(std::min<double>(longest, 1 + std::ceil(bins / kBinsPerBuildTask)));
}

}  // namespace permea
