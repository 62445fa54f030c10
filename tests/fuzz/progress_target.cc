// What a job saves in order to go on, and the rest of the job that is made from it.
//
// The first byte picks the job: a learner of one of the models, or an enumeration.

#include <cmath>
#include <numeric>

#include "core/exact/enumeration.h"
#include "core/sampler/learning/learner.h"
#include "core/sampler/learning/saved_learning.h"
#include "core/sampler/planning.h"
#include "core/sampler/sampler.h"
#include "tests/fuzz/answering.h"
#include "tests/fuzz/target.h"

namespace permea::fuzz {
namespace {

constexpr int kLearnedLength = 6;
constexpr int kEnumeratedLength = 5;

Plan SmallPlan(const Model& model, absl::string_view saved) {
  const Focus focus = *MakeFocus(model, {{"w", {1, 2}}});
  Plan plan = *MakePlan(model, {.length = kLearnedLength, .focus = focus, .kept_lengths = {3}});
  plan.learning_steps = 1;
  plan.edition = Edition::kSecond;
  return AsBegun(plan, saved);
}

bool FinishLearning(const Model& model, absl::string_view saved, std::vector<std::string>* saves) {
  const absl::StatusOr<std::unique_ptr<Learner>> learner =
      Learner::Create(SmallPlan(model, saved), saved);
  if (!Accepted(learner.status())) return false;
  Require(saved.empty() || (*learner)->Save() == saved, "learning is saved as it was restored");
  for (; (*learner)->task_count() > 0; (*learner)->FinishStage()) {
    for (int task = 0; task < (*learner)->task_count(); ++task) (*learner)->RunTask(task, kNever);
    if (saves != nullptr) saves->push_back((*learner)->Save());
  }
  const std::shared_ptr<const Guide> guide = (*learner)->guide();
  Sampler sampler(guide);
  sampler.Run(UnitSizesOf(*guide).Next(0, 0, 1), kNever);
  std::vector<Tally> tallies = EmptyTallies(*guide);
  sampler.AddTo(tallies);
  // A forged guide may spoil the samples, which the pool then refuses.
  Require(AnswerFrom(model, tallies.back()) || !saved.empty(), "a job's own samples can be pooled");
  return true;
}

bool TryLearning(const Model& model, absl::string_view saved) {
  const Plan plan = SmallPlan(model, saved);
  std::array demands = {Demand(plan, Demand::Scope::kFocus),
                        Demand(plan, Demand::Scope::kAllWeights)};
  const absl::StatusOr<LearningProgress> progress =
      RestoreLearning(saved, plan, LearningRounds(plan), absl::MakeSpan(demands));
  if (!Accepted(progress.status())) return false;
  if (progress->finished_rounds == 0) return true;
  for (double demand : demands.front().At(kLearnedLength))
    Require(!std::isnan(demand), "a demand is a number");
  // The rest of the job takes a thousand times as long, so only some inputs go on to it.
  const bool goes_on = std::accumulate(saved.begin(), saved.end(), 0U) % 32 == 0;
  return !goes_on || FinishLearning(model, saved, nullptr);
}

bool FinishEnumerating(const Model& model, absl::string_view saved) {
  Enumeration enumeration = *Enumeration::Create(model, kEnumeratedLength);
  if (!Accepted(enumeration.Restore(saved))) return false;
  for (int64_t task = 0; task < enumeration.task_count(); ++task) {
    if (!enumeration.added(task)) enumeration.Add(*enumeration.Run(task, kNever));
  }
  Require(enumeration.Restore(enumeration.Save()).ok(), "saved counts can be restored");
  for (const Tally& tally : enumeration.Tallies()) {
    Require(AnswerFrom(model, tally), "a job's own counts can be pooled");
  }
  return true;
}

bool RunProgress(const std::string& input) {
  if (input.empty()) return false;
  const size_t job = static_cast<uint8_t>(input[0]) % (2 * kSmallModels);
  const absl::string_view saved = absl::string_view(input).substr(1);
  return job < kSmallModels ? TryLearning(SmallModel(job), saved)
                            : FinishEnumerating(SmallModel(job - kSmallModels), saved);
}

std::vector<std::string> ProgressSeeds() {
  std::vector<std::string> seeds;
  for (size_t i = 0; i < kSmallModels; ++i) {
    // The second begins a guide of the first edition.
    for (const std::string& start : {std::string(), SaveLearning({}, {})}) {
      std::vector<std::string> saves;
      if (!FinishLearning(SmallModel(i), start, &saves)) continue;
      // An early round, the last one with its samples, and the finished guide.
      for (size_t stage : {size_t{2}, saves.size() - 3, saves.size() - 1}) {
        seeds.push_back(static_cast<char>(i) + saves[stage]);
      }
    }
    Enumeration enumeration = *Enumeration::Create(SmallModel(i), kEnumeratedLength);
    for (int64_t task = 0; task < enumeration.task_count(); ++task) {
      enumeration.Add(*enumeration.Run(task, kNever));
      if (task != 1 && !enumeration.finished()) continue;
      seeds.push_back(static_cast<char>(kSmallModels + i) + enumeration.Save());
    }
  }
  return seeds;
}

}  // namespace

Target targets::progress() { return {RunProgress, ProgressSeeds}; }

}  // namespace permea::fuzz
