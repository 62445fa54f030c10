#include "tests/benchmarks/sampler/bare_job.h"

#include "core/sampler/learning/learner.h"
#include "core/sampler/planning.h"

namespace permea {

BareJob::BareJob(const Model& model, const PlanRequest& request) : tour_limit_(request.tours) {
  const double start = ThreadSeconds();
  guide_ = LearnOnThisThread(MakePlan(model, request).value());
  sampler_ = std::make_unique<Sampler>(guide_);
  tallies_ = EmptyTallies(*guide_);
  cpu_seconds_ = learning_seconds_ = ThreadSeconds() - start;
}

bool BareJob::Advance() {
  const Unit unit = UnitSizesOf(*guide_).Next(units_, tours_, tour_limit_);
  if (unit.tours == 0) return false;
  const double start = ThreadSeconds();
  sampler_->Run(unit, StopFlag(false));
  sampler_->AddTo(tallies_);
  cpu_seconds_ += ThreadSeconds() - start;
  ++units_;
  tours_ += unit.tours;
  steps_ += sampler_->steps();
  return true;
}

void BareJob::MeasureFinely() {
  std::vector<Tally::Batch>& batches = tallies_.back().batches;
  batches.resize(kMeasuredBatches, Tally::Batch(batches.front()));
}

Measurement MeasureJob(const Model& model, const PlanRequest& request) {
  constexpr uint64_t kFewestUnits = 8;
  const double seconds = request.seconds.value_or(0);
  BareJob job(model, request);
  job.MeasureFinely();
  while ((job.cpu_seconds() < seconds || job.units() < kFewestUnits) && job.Advance()) {
  }
  return job.measurement();
}

}  // namespace permea
