#include "server/jobs/enumerating.h"

#include <deque>
#include <optional>

#include "core/base/status_macros.h"
#include "core/exact/enumeration.h"
#include "server/jobs/ordered_tasks.h"
#include "server/specs/specs.h"

namespace permea::server {
namespace {

absl::StatusOr<Enumeration> RestoreEnumeration(const Run& run) {
  const v1::JobSpec& spec = run.record().job().spec();
  PERMEA_ASSIGN_OR_RETURN(const Model model, ParseModel(spec.model()));
  PERMEA_ASSIGN_OR_RETURN(const std::string saved,
                          run.setting().store.ReadState(run.record().number()));
  absl::StatusOr<Enumeration> enumeration = Enumeration::Create(model, spec.length());
  if (enumeration.ok() && !saved.empty()) {
    PERMEA_RETURN_IF_ERROR(enumeration->Restore(saved));
  }
  return enumeration;
}

absl::Status CountWalks(Run& run, Enumeration& enumeration) {
  const double start = run.elapsed_seconds();
  std::deque<std::optional<Enumeration::TaskResult>> results;
  OrderedTasks tasks(run);
  for (int64_t next = 0, done = 1; !enumeration.finished(); ++done) {
    for (; next < enumeration.task_count() && tasks.pending() < TaskWindow(run.setting().threads);
         ++next) {
      if (enumeration.added(next)) continue;
      tasks.Submit([&enumeration, next, &result = results.emplace_back()](const StopFlag& stop) {
        result = enumeration.Run(next, stop);
      });
    }
    if (!tasks.AwaitOldest()) {
      run.SetSavedState(enumeration.Save());
      return absl::CancelledError();
    }
    enumeration.Add(*results.front());
    results.pop_front();
    run.ExpectEndIn((run.elapsed_seconds() - start) / done *
                    (enumeration.task_count() - enumeration.tasks_added()));
    if (run.checkpoint_due()) {
      run.SetSavedState(enumeration.Save());
      PERMEA_RETURN_IF_ERROR(run.SaveCheckpoint());
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status DriveEnumeration(Run& run) {
  PERMEA_ASSIGN_OR_RETURN(Enumeration enumeration, RestoreEnumeration(run));
  PERMEA_RETURN_IF_ERROR(CountWalks(run, enumeration));
  run.ChangeTallies([&](std::vector<Tally>& tallies) { tallies = enumeration.Tallies(); });
  run.ChangeRecord([](JobRecord& record) {
    record.set_units(1);
    record.mutable_job()->set_worst_error(0);
    record.mutable_job()->set_median_error(0);
  });
  return absl::OkStatus();
}

}  // namespace permea::server
