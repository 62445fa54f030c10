#include "tests/statistics/simulate.h"

#include "core/sampler/learning/learner.h"
#include "core/sampler/methods.h"
#include "core/sampler/planning.h"

namespace permea {
namespace {

Plan PlanOf(const Model& model, const Simulation& job) {
  std::vector<int> kept = job.shorter_lengths;
  kept.push_back(job.length);
  Plan plan = MakePlan(model, {.length = job.length,
                               .focus = MakeFocus(model, job.focus, job.length).value(),
                               .seed = job.seed,
                               .kept_lengths = kept,
                               .tours = job.tours})
                  .value();
  plan.edition = job.edition;
  return plan;
}

std::vector<Tally> RunUnits(const UnitSizes& sizes, UnitRunner& runner, std::vector<Tally> tallies,
                            uint64_t tours, uint64_t run) {
  for (uint64_t units = 0, done = 0; done < tours; ++units) {
    const Unit unit = sizes.Next(units, done, tours);
    runner.Run({unit.index + (run << 20), unit.tours}, StopFlag(false));
    runner.AddTo(tallies);
    done += unit.tours;
  }
  return tallies;
}

}  // namespace

std::shared_ptr<const Guide> LearnGuide(const Model& model, const Simulation& job) {
  return LearnOnThisThread(PlanOf(model, job));
}

std::vector<Tally> RunTours(const std::shared_ptr<const Guide>& guide, uint64_t tours,
                            uint64_t run) {
  Sampler sampler(guide);
  return RunUnits(UnitSizesOf(*guide), sampler, EmptyTallies(*guide), tours, run);
}

Tally Simulate(const Model& model, const Simulation& job) {
  const std::unique_ptr<Method> method = CreateMethod(PlanOf(model, job)).value();
  PrepareOnThisThread(*method);
  return RunUnits(method->unit_sizes(), *method->NewRunner(), method->EmptyTallies(), job.tours, 0)
      .back();
}

}  // namespace permea
