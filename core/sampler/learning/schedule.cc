#include "core/sampler/learning/schedule.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "absl/strings/match.h"
#include "core/model/bin_layout.h"
#include "core/sampler/guide/guide.h"

namespace permea {
namespace {

constexpr double kStepsPerTask = 8e6;
// Every task's samples are held until its round ends.
constexpr double kMostTasks = 32;
constexpr double kMostHeldSums = 1e8;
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
  // Dense walks are hard to find, and their promises are learned too.
  const double for_contacts = HasPatterns(model) ? std::min(std::pow(length, 3), 4e6 / length) : 0;
  return 2000 + axes * length * std::pow(length, axes / 2) + for_contacts;
}

// Returns whether ln Z is too far from linear in n to be predicted at twice the length.
bool GrowsWarily(const Model& model) { return model.counts(Slot::kContacts) || IsRough(model); }

}  // namespace

bool IsRough(const Model& model) { return absl::StrContains(model.sequence().letters(), 'P'); }

double AmpleLearningSteps(const Model& model, int length) {
  // The factor covers the rounds at full length, and a geometric series of shorter ones.
  return (GrowsWarily(model) ? 6 : 2.3) * length * AmpleWalks(model, length);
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
    std::vector<int> measured(knots.begin(), knots.begin() + knot_count);
    double most_tasks = kMostTasks;
    if (IsRough(plan.model)) {
      measured.resize(length);
      std::iota(measured.begin(), measured.end(), 1);
      most_tasks =
          std::clamp(std::floor(kMostHeldSums / BinsAt(plan.model, measured)), 2.0, kMostTasks);
    }
    const double tasks = std::clamp(std::ceil(walks * length / kStepsPerTask), 2.0, most_tasks);
    rounds.push_back({std::move(measured), static_cast<int>(tasks),
                      static_cast<uint64_t>(std::ceil(walks / kWalksPerTour / tasks))});
  };
  const size_t pace = GrowsWarily(plan.model) ? 1 : 2;
  for (size_t count = 3 + (knots.size() + 1) % pace; count <= knots.size(); count += pace)
    add_round(count);
  for (int repeats = GrowsWarily(plan.model) ? 3 : 1; repeats > 0; --repeats)
    add_round(knots.size());
  return rounds;
}

int BuildTaskCount(const Model& model, int longest) {
  double bins = 0;
  for (int n = 1; n <= longest; ++n) bins += static_cast<double>(BinLayout(model, n).size());
  return static_cast<int>(std::min<double>(longest, 1 + std::ceil(bins / kBinsPerBuildTask)));
}

}  // namespace permea
