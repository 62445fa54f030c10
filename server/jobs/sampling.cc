#include "server/jobs/sampling.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/jobs/learning.h"
#include "server/jobs/ordered_tasks.h"
#include "server/jobs/surveys.h"
#include "server/specs/specs.h"

namespace permea::server {
namespace {

// A unit on its way to the tallies.
struct PendingUnit {
  Unit unit;
  std::unique_ptr<UnitRunner> runner;
};

// Another C library may round a target of the guide to the next tick, and so move an exponent by
// one. The stored exponents then stay, and the sampler scales its sums to them.
bool CanContinue(const Tally& stored, const Tally& empty) {
  const auto near = [](int64_t a, int64_t b) { return std::abs(a - b) <= 1; };
  return std::ranges::equal(stored.exponents, empty.exponents, near) &&
         stored.batches.size() == empty.batches.size() &&
         stored.batches[0].sums.size() == empty.batches[0].sums.size();
}

absl::Status TakeUpTallies(Run& run, const Method& method) {
  std::vector<Tally> tallies = method.EmptyTallies();
  for (Tally& tally : tallies) {
    if (run.record().units() == 0) break;
    if (run.stop()) return absl::CancelledError();
    PERMEA_ASSIGN_OR_RETURN(Tally stored,
                            run.setting().store.ReadTally(run.record().number(), tally.length));
    if (!CanContinue(stored, tally)) {
      return absl::FailedPreconditionError(absl::StrCat(
          "this server does not arrive at the guide that the job began with, under Permea ",
          run.record().job().product_version(),
          "; its samples still count, so add to them with a new job"));
    }
    tally = std::move(stored);
  }
  run.RestoreTallies(std::move(tallies));
  return absl::OkStatus();
}

void AddUnit(Run& run, const PendingUnit& pending) {
  run.ChangeTallies([&](std::vector<Tally>& tallies) { pending.runner->AddTo(tallies); });
  run.ChangeRecord([&](JobRecord& record) {
    record.set_units(record.units() + 1);
    record.mutable_job()->set_tours(record.job().tours() + pending.unit.tours);
    record.mutable_job()->set_steps(record.job().steps() + pending.runner->steps());
  });
}

// Returns the steps until the limit on tours or on precision, or infinity if that cannot be
// foreseen.
double StepsLeft(const Run& run) {
  const JobRecord& record = run.record();
  const v1::Job& job = record.job();
  const v1::Budget& budget = job.spec().budget();
  double total = std::numeric_limits<double>::infinity();
  if (budget.has_tours()) total = static_cast<double>(job.steps()) / job.tours() * budget.tours();
  if (budget.has_precision() && job.has_worst_error()) {
    const double needed =
        record.surveyed_steps() * std::pow(job.worst_error() / budget.precision(), 2);
    total = std::min(total, std::max(needed, NextSurveySteps(run)));
  }
  return std::max(0.0, total - job.steps());
}

// Returns ok when a budget is spent or the run is stopped.
absl::Status SampleUnits(Run& run, const Plan& plan, Method& method) {
  const JobRecord& record = run.record();
  const v1::Budget budget = record.job().spec().budget();
  const std::optional<uint64_t> tour_limit =
      budget.has_tours() ? std::optional(budget.tours()) : std::nullopt;
  const double seconds_before = run.elapsed_seconds();
  const uint64_t steps_before = record.job().steps();
  uint64_t units_submitted = record.units();
  uint64_t tours_submitted = record.job().tours();

  // Unit i uses window[i % window.size()].
  const int most_pending = method.has_chains() ? plan.batches : std::numeric_limits<int>::max();
  std::vector<PendingUnit> window(std::min(most_pending, TaskWindow(run.setting().threads)));
  const UnitSizes sizes = method.unit_sizes();
  OrderedTasks tasks(run);
  while (!BudgetIsSpent(record)) {
    while (tasks.pending() < std::ssize(window)) {
      const Unit unit = sizes.Next(units_submitted, tours_submitted, tour_limit);
      if (unit.tours == 0) break;
      PendingUnit& pending = window[units_submitted++ % window.size()];
      tours_submitted += unit.tours;
      pending.unit = unit;
      tasks.Submit([&pending, &method](const StopFlag& stop) {
        if (pending.runner == nullptr) pending.runner = method.NewRunner();
        pending.runner->Run(pending.unit, stop);
      });
    }
    if (run.checkpoint_due()) {
      KeepMethod(run, method);
      PERMEA_RETURN_IF_ERROR(run.SaveCheckpoint());
    }
    if (!tasks.AwaitOldest()) break;
    AddUnit(run, window[record.units() % window.size()]);
    PERMEA_RETURN_IF_ERROR(SurveyIfDue(run, plan));
    const double seconds_left = StepsLeft(run) * (run.elapsed_seconds() - seconds_before) /
                                (record.job().steps() - steps_before);
    if (std::isfinite(seconds_left)) run.ExpectEndIn(seconds_left);
  }
  return absl::OkStatus();
}

absl::Status LearnAndSample(Run& run) {
  PERMEA_ASSIGN_OR_RETURN(const Plan plan, StoredPlan(run.record()));
  PERMEA_ASSIGN_OR_RETURN(const std::unique_ptr<Method> method, Prepare(run, plan));
  PERMEA_RETURN_IF_ERROR(TakeUpTallies(run, *method));
  run.SetPhase(v1::Job::PHASE_SAMPLING);
  // A survey that the last stop cut short must come before the next unit, as it would have then.
  PERMEA_RETURN_IF_ERROR(SurveyIfDue(run, plan));
  PERMEA_RETURN_IF_ERROR(SampleUnits(run, plan, *method));
  KeepMethod(run, *method);
  if (!BudgetIsSpent(run.record()) && !run.out_of_time()) return absl::CancelledError();
  const bool errors_current = run.record().surveyed_steps() == run.record().job().steps();
  return errors_current ? absl::OkStatus() : SurveyErrors(run, plan);
}

}  // namespace

absl::Status DriveSampling(Run& run) {
  absl::Status status = BudgetIsSpent(run.record()) ? absl::OkStatus() : LearnAndSample(run);
  if (absl::IsCancelled(status) && run.out_of_time()) status = absl::OkStatus();
  if (status.ok() && run.record().job().tours() == 0) {
    return absl::DeadlineExceededError(
        "the time ran out while the guide was being learned, so the job has no samples; resume it "
        "with a longer time");
  }
  return status;
}

bool BudgetIsSpent(const JobRecord& record) {
  const v1::Job& job = record.job();
  const v1::Budget& budget = job.spec().budget();
  return (budget.has_seconds() && job.elapsed_seconds() >= budget.seconds()) ||
         (budget.has_tours() && job.tours() >= budget.tours()) ||
         (budget.has_precision() && record.survey_reliable() &&
          job.worst_error() <= budget.precision());
}

}  // namespace permea::server
