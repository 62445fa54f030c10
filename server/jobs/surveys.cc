#include "server/jobs/surveys.h"

#include <algorithm>
#include <utility>

#include "core/base/status_macros.h"
#include "core/histogram/pool.h"
#include "core/thermo/survey.h"

namespace permea::server {
namespace {

// The steps grow by at least this fraction between surveys. A job overshoots its precision by about
// half of it.
constexpr double kGrowth = 0.1;
// A survey costs about as much as one step for each of the tally's sums, and a little beside.
constexpr double kStepsPerSum = 1;
constexpr double kLeastSurveySteps = 2e4;
// The steps from one survey to the next, in units of that cost. They start small, to show progress,
// and grow until surveys take under 2% of the work.
constexpr double kFirstGap = 10;
constexpr double kLastGap = 100;

double SurveyCostInSteps(const Tally& tally) {
  return kLeastSurveySteps + kStepsPerSum * tally.batches.size() * tally.batches[0].sums.size();
}

absl::StatusOr<Histogram> OwnHistogram(const Plan& plan, const Tally& tally) {
  Pool pool(plan.model, plan.length);
  PERMEA_RETURN_IF_ERROR(pool.Add(tally));
  return pool.Unfold(plan.model.height_rule());
}

}  // namespace

double NextSurveySteps(const Run& run) {
  const double cost = SurveyCostInSteps(run.tallies().back());
  const double last = run.record().surveyed_steps();
  return last + std::max(kGrowth * last, std::clamp(3 * last, kFirstGap * cost, kLastGap * cost));
}

absl::Status SurveyIfDue(Run& run, const Plan& plan) {
  const JobRecord& record = run.record();
  const bool due =
      record.units() % record.batches() == 0 && record.job().steps() >= NextSurveySteps(run);
  return due ? SurveyErrors(run, plan) : absl::OkStatus();
}

absl::Status SurveyErrors(Run& run, const Plan& plan) {
  if (run.stop() || std::cmp_less(run.record().units(), plan.batches)) return absl::OkStatus();
  PERMEA_ASSIGN_OR_RETURN(Histogram histogram, OwnHistogram(plan, run.tallies().back()));
  if (run.stop()) return absl::OkStatus();
  const Reweighter reweighter(std::move(histogram));
  if (run.stop()) return absl::OkStatus();
  const Survey survey = SurveyFocus(reweighter, plan.focus);
  run.ChangeRecord([&](JobRecord& record) {
    record.set_surveyed_steps(record.job().steps());
    record.set_survey_reliable(survey.reliable);
    record.mutable_job()->set_worst_error(survey.worst_error);
    record.mutable_job()->set_median_error(survey.median_error);
  });
  return absl::OkStatus();
}

}  // namespace permea::server
