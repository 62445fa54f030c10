#include "server/jobs/learning.h"

#include "core/base/status_macros.h"
#include "server/jobs/ordered_tasks.h"
#include "server/specs/specs.h"

namespace permea::server {
namespace {

// The part of a job's progress that learning counts for, while nothing better is known.
constexpr double kLearningShare = 0.1;

absl::StatusOr<std::unique_ptr<Learner>> RestoreLearner(const Run& run, const Plan& plan) {
  PERMEA_ASSIGN_OR_RETURN(const std::string saved,
                          run.setting().store.ReadState(run.record().number()));
  return Learner::Create(plan, saved);
}

// Once a finished learner is stored, restoring it teaches nothing new.
void KeepLearner(Run& run, const Learner& learner) {
  if (!run.record().guide_frozen()) run.SetSavedState(learner.Save());
}

absl::Status RunStages(Run& run, Learner& learner) {
  OrderedTasks tasks(run);
  for (; learner.task_count() > 0; learner.FinishStage()) {
    for (int task = 0; task < learner.task_count(); ++task) {
      tasks.Submit([&learner, task](const StopFlag& stop) { learner.RunTask(task, stop); });
    }
    while (tasks.pending() > 0) {
      if (run.checkpoint_due()) {
        KeepLearner(run, learner);
        PERMEA_RETURN_IF_ERROR(run.SaveCheckpoint());
      }
      if (!tasks.AwaitOldest()) return absl::CancelledError();
      const double fraction =
          (IsLearning(run.record()) ? 1 : kLearningShare) * learner.fraction_done();
      run.ChangeRecord(
          [&](JobRecord& record) { record.mutable_job()->set_fraction_done(fraction); });
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::shared_ptr<const Guide>> LearnGuide(Run& run, const Plan& plan) {
  PERMEA_ASSIGN_OR_RETURN(const std::unique_ptr<Learner> learner, RestoreLearner(run, plan));
  const absl::Status status = RunStages(run, *learner);
  KeepLearner(run, *learner);
  PERMEA_RETURN_IF_ERROR(status);
  run.ChangeRecord([](JobRecord& record) { record.set_guide_frozen(true); });
  return learner->guide();
}

absl::Status DriveLearning(Run& run) {
  const absl::StatusOr<Plan> plan = StoredPlan(run.record());
  return plan.ok() ? LearnGuide(run, *plan).status() : plan.status();
}

}  // namespace permea::server
