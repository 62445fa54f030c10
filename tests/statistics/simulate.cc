#include "tests/statistics/simulate.h"

#include "core/sampler/learning/learner.h"
#include "core/sampler/planning.h"

namespace permea {

std::shared_ptr<const Guide> LearnGuide(const Model& model, const Simulation& job) {
  std::vector<int> kept = job.shorter_lengths;
  kept.push_back(job.length);
  Plan plan = MakePlan(model, {.length = job.length,
                               .focus = MakeFocus(model, job.focus, job.length).value(),
                               .seed = job.seed,
                               .kept_lengths = kept,
                               .tours = job.tours})
                  .value();
  plan.edition = job.edition;
  return LearnOnThisThread(plan);
}

std::vector<Tally> RunTours(const std::shared_ptr<const Guide>& guide, uint64_t tours,
                            uint64_t run) {
  std::vector<Tally> tallies = EmptyTallies(*guide);
  Sampler sampler(guide);
  for (uint64_t units = 0, done = 0; done < tours; ++units) {
    const Unit unit = UnitSizesOf(*guide).Next(units, done, tours);
    sampler.Run({unit.index + (run << 20), unit.tours}, StopFlag(false));
    sampler.AddTo(tallies);
    done += unit.tours;
  }
  return tallies;
}

Tally Simulate(const Model& model, const Simulation& job) {
  return RunTours(LearnGuide(model, job), job.tours).back();
}

}  // namespace permea
