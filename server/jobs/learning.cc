#include "server/jobs/learning.h"

#include "core/base/status_macros.h"
#include "core/sampler/methods.h"
#include "server/jobs/ordered_tasks.h"
#include "server/specs/specs.h"

namespace permea::server {
namespace {

// The part of a job's progress that learning counts for, while nothing better is known.
constexpr double kLearningShare = 0.1;

absl::Status RunStages(Run& run, Method& method) {
  OrderedTasks tasks(run);
  for (; method.task_count() > 0; method.FinishStage()) {
    for (int task = 0; task < method.task_count(); ++task) {
      tasks.Submit([&method, task](const StopFlag& stop) { method.RunTask(task, stop); });
    }
    while (tasks.pending() > 0) {
      if (run.checkpoint_due()) {
        KeepMethod(run, method);
        PERMEA_RETURN_IF_ERROR(run.SaveCheckpoint());
      }
      if (!tasks.AwaitOldest()) return absl::CancelledError();
      const double fraction =
          (IsLearning(run.record()) ? 1 : kLearningShare) * method.fraction_done();
      run.ChangeRecord(
          [&](JobRecord& record) { record.mutable_job()->set_fraction_done(fraction); });
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::unique_ptr<Method>> Prepare(Run& run, const Plan& plan) {
  PERMEA_ASSIGN_OR_RETURN(const std::string saved,
                          run.setting().store.ReadState(run.record().number()));
  PERMEA_ASSIGN_OR_RETURN(std::unique_ptr<Method> method, CreateMethod(plan, saved));
  const absl::Status status = RunStages(run, *method);
  KeepMethod(run, *method);
  PERMEA_RETURN_IF_ERROR(status);
  run.ChangeRecord([advice = method->Advice()](JobRecord& record) {
    record.set_guide_frozen(true);
    if (!advice.empty()) record.mutable_job()->set_advice(advice);
  });
  return method;
}

void KeepMethod(Run& run, const Method& method) {
  if (method.has_chains() || !run.record().guide_frozen()) run.SetSavedState(method.Save());
}

absl::Status DriveLearning(Run& run) {
  PERMEA_ASSIGN_OR_RETURN(const Plan plan, StoredPlan(run.record()));
  PERMEA_ASSIGN_OR_RETURN(const std::unique_ptr<Method> method, Prepare(run, plan));
  run.SetSavedState(method->SaveGuide());
  return absl::OkStatus();
}

}  // namespace permea::server
