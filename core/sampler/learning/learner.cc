#include "core/sampler/learning/learner.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <utility>
#include <vector>

#include "core/base/check.h"
#include "core/base/status_macros.h"
#include "core/sampler/guide/guide.h"
#include "core/sampler/guide/promises.h"
#include "core/sampler/kernel/kernel.h"
#include "core/sampler/learning/demand.h"
#include "core/sampler/learning/promise_table.h"
#include "core/sampler/learning/saved_learning.h"
#include "core/sampler/learning/schedule.h"

namespace permea {
namespace {

// The part of the effort that goes to all weights instead of the focus.
constexpr double kFlatShareInLearning = 0.7;
constexpr double kFlatShareInProduction = 0.1;

// In the first round every walk is this far above its target, so all of them are counted.
constexpr int32_t kExhaustive = 40 * kTicksPerOctave;

// Saving the samples of more bins would cost more than drawing them again.
constexpr double kMostSavedBins = 1.6e7;

enum class Stage { kBuild, kSample, kMeasure, kFrozen };

}  // namespace

// Each round builds a guide from the demands, samples under it, and measures the demands anew.
// After the last round, one more build gives the guide for production.
struct Learner::State {
  explicit State(Plan job)
      : plan(std::move(job)),
        rounds(LearningRounds(plan)),
        demands{Demand(plan, Demand::Scope::kFocus), Demand(plan, Demand::Scope::kAllWeights)},
        promises(FirstPromises(plan)) {}

  bool learned() const { return round == rounds.size(); }

  void BeginBuild() {
    stage = Stage::kBuild;
    guide.reset();
    guide = std::make_shared<Guide>(plan, learned() ? plan.kept_lengths : rounds[round].knots,
                                    promises);
    build_tasks = BuildTaskCount(plan.model, guide->longest());
  }

  std::vector<int32_t> Importance(int length) const {
    if (round == 0) return ExhaustiveImportance(length);
    const double flat_share = learned() ? kFlatShareInProduction : kFlatShareInLearning;
    const double log_focus = std::log(kWalksPerTour * (1 - flat_share));
    const double log_flat = std::log(kWalksPerTour * flat_share);
    const std::vector<double> focus = demands[0].At(length);
    const std::vector<double> flat = demands[1].At(length);
    std::vector<int32_t> importance(focus.size());
    for (size_t bin = 0; bin < focus.size(); ++bin) {
      importance[bin] = ToTicks(std::max(log_focus + focus[bin], log_flat + flat[bin]));
    }
    return importance;
  }

  std::vector<int32_t> ExhaustiveImportance(int length) const {
    return std::vector<int32_t>(BinLayout(plan.model, length).size(), kExhaustive);
  }

  void Build(int task, const StopFlag& stop) {
    for (int length = guide->longest() - task; length > 0 && !stop; length -= build_tasks) {
      guide->SetImportance(length, Importance(length));
    }
  }

  void Sample(int task, const StopFlag& stop) {
    if (std::cmp_less(task, restored.finished_tasks)) return;
    RandomStream random(plan, round + 1, task);
    SampleSums sums(*guide, SampleSums::Ensemble::kCarried);
    Kernel kernel(*guide);
    const PromiseSums* watched = promises.empty() ? nullptr : &kernel.WatchPromises();
    kernel.RunTours(rounds[round].tours_per_task, random, sums, stop);
    for (int length : guide->tallied_lengths()) {
      const absl::Span<const double> found = sums.At(length);
      samples[task].emplace_back(found.begin(), found.end());
    }
    std::vector<float>& last = samples[task].emplace_back();
    if (watched != nullptr) last.assign(watched->sums().begin(), watched->sums().end());
    sampled[task] = !stop;
  }

  // Adds the samples in the order of the tasks, so that a restart changes no bit.
  std::vector<double> SumOfSamples(size_t knot, size_t tasks) const {
    std::vector<double> sums = restored.finished_tasks > 0
                                   ? restored.samples[knot]
                                   : std::vector<double>(samples[0][knot].size());
    for (size_t task = restored.finished_tasks; task < tasks; ++task) {
      for (size_t bin = 0; bin < sums.size(); ++bin) sums[bin] += samples[task][knot][bin];
    }
    return sums;
  }

  LearningProgress Progress() const {
    LearningProgress progress = {.finished_rounds = round, .promises = promises};
    uint32_t tasks = restored.finished_tasks;
    while (tasks < sampled.size() && sampled[tasks]) ++tasks;
    if (tasks == 0 || BinsAt(plan.model, rounds[round].knots) > kMostSavedBins) return progress;
    progress.finished_tasks = tasks;
    for (size_t knot = 0; knot <= rounds[round].knots.size(); ++knot) {
      progress.samples.push_back(SumOfSamples(knot, tasks));
    }
    return progress;
  }

  void Measure(int task, const StopFlag& stop) {
    const size_t knot =
        guide->tallied_lengths().size() - 1 - task / demands.size();  // longest first
    const int length = guide->tallied_lengths()[knot];
    const std::vector<int32_t>& importance = guide->importance(length);
    const double tours = static_cast<double>(rounds[round].tours_per_task * samples.size());
    std::vector<double> log_counts = SumOfSamples(knot, samples.size());
    for (size_t bin = 0; bin < importance.size(); ++bin) {
      log_counts[bin] = std::log(log_counts[bin] / tours) - importance[bin] * kLogPerTick;
    }
    const size_t demand = task % demands.size();
    measured[demand][knot] = demands[demand].Measure(length, log_counts, stop);
  }

  const Plan plan;
  const std::vector<LearningRound> rounds;
  std::array<Demand, 2> demands;
  Promises promises;

  size_t round = 0;
  Stage stage = Stage::kBuild;
  std::shared_ptr<Guide> guide;
  int build_tasks = 0;
  std::vector<std::vector<std::vector<float>>> samples;  // by task, as in LearningProgress
  std::vector<std::atomic<bool>> sampled;                // whether a task's samples are complete
  LearningProgress restored;  // stands in for the first tasks of this round
  std::array<std::vector<Demand::Knot>, 2> measured;
};

absl::StatusOr<std::unique_ptr<Learner>> Learner::Create(const Plan& plan,
                                                         absl::string_view saved) {
  const Plan begun = AsBegun(plan, saved);
  auto state = std::make_unique<State>(begun);
  if (!saved.empty()) {
    PERMEA_ASSIGN_OR_RETURN(
        LearningProgress progress,
        RestoreLearning(saved, begun, state->rounds, absl::MakeSpan(state->demands)));
    state->round = progress.finished_rounds;
    state->promises = progress.promises;
    state->restored = std::move(progress);
  }
  state->BeginBuild();
  return std::unique_ptr<Learner>(new Learner(std::move(state)));
}

Learner::Learner(std::unique_ptr<State> state) : state_(std::move(state)) {}

Learner::~Learner() = default;

int Learner::task_count() const {
  switch (state_->stage) {
    case Stage::kBuild:
      return state_->build_tasks;
    case Stage::kSample:
      return static_cast<int>(state_->samples.size());
    case Stage::kMeasure:
      return static_cast<int>(state_->demands.size() * state_->guide->tallied_lengths().size());
    case Stage::kFrozen:
      break;
  }
  return 0;
}

bool Learner::RunTask(int task, const StopFlag& stop) {
  if (state_->stage == Stage::kBuild) state_->Build(task, stop);
  if (state_->stage == Stage::kSample) state_->Sample(task, stop);
  if (state_->stage == Stage::kMeasure) state_->Measure(task, stop);
  return !stop;
}

void Learner::FinishStage() {
  State& state = *state_;
  if (state.stage == Stage::kBuild && state.learned()) {
    state.stage = Stage::kFrozen;
  } else if (state.stage == Stage::kBuild) {
    state.stage = Stage::kSample;
    state.samples.resize(state.rounds[state.round].tasks);
    state.sampled = std::vector<std::atomic<bool>>(state.samples.size());
  } else if (state.stage == Stage::kSample) {
    state.stage = Stage::kMeasure;
    for (auto& knots : state.measured) knots.resize(state.rounds[state.round].knots.size());
  } else if (state.stage == Stage::kMeasure) {
    for (size_t i = 0; i < state.demands.size(); ++i) {
      state.demands[i].set_knots(std::exchange(state.measured[i], {}));
    }
    // In the first round, weights are nowhere near their targets.
    if (!state.promises.empty() && state.round > 0) {
      ImprovePromises(
          state.SumOfSamples(state.rounds[state.round].knots.size(), state.samples.size()),
          state.promises);
    }
    state.samples.clear();
    state.sampled.clear();
    state.restored = {};
    ++state.round;
    state.BeginBuild();
  }
}

double Learner::fraction_done() const {
  if (state_->stage == Stage::kFrozen) return 1;
  // A round's cost goes roughly as the square of its length. The last build counts as half a round.
  double done = 0;
  double total = 0.5 * state_->plan.length * state_->plan.length;
  for (size_t i = 0; i < state_->rounds.size(); ++i) {
    const double cost = std::pow(state_->rounds[i].knots.back(), 2);
    total += cost;
    if (i < state_->round) done += cost;
    if (i == state_->round) done += cost * static_cast<int>(state_->stage) / 3;
  }
  return done / total;
}

std::string Learner::Save() const { return SaveLearning(state_->Progress(), state_->demands); }

std::shared_ptr<const Guide> Learner::guide() const {
  PERMEA_CHECK(state_->stage == Stage::kFrozen);
  return state_->guide;
}

std::shared_ptr<const Guide> LearnOnThisThread(const Plan& plan) {
  const StopFlag never = false;
  const std::unique_ptr<Learner> learner = *Learner::Create(plan);
  for (; learner->task_count() > 0; learner->FinishStage()) {
    for (int task = 0; task < learner->task_count(); ++task) learner->RunTask(task, never);
  }
  return learner->guide();
}

}  // namespace permea
