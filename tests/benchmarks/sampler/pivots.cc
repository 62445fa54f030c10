#include "tests/benchmarks/sampler/pivots.h"

#include <cmath>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/check.h"
#include "core/histogram/pool.h"
#include "core/sampler/methods.h"
#include "core/sampler/pivot/chain.h"
#include "core/sampler/planning.h"
#include "core/thermo/reweighter.h"
#include "tests/benchmarks/sampler/measurement.h"
#include "tests/benchmarks/sampler/plain_pivots.h"

namespace permea {
namespace {

// A job has too few chains to know its own variance well, so several are averaged.
constexpr int kPivotJobs = 4;

struct PivotJob {
  std::shared_ptr<Reweighter> longest;
  int chains = 0;
  double cpu_seconds = 0;
  double preparing_seconds = 0;
};

// It has the default ladder, and the plan of a job that takes these CPU seconds on two cores.
PivotJob RunPivotJob(int length, double seconds, uint64_t seed) {
  const Model model = Model::Create({"localisation method=pivot"}).value();
  const Focus focus = FocusOn(model, WeightRange{1, 1.1});
  const Plan plan =
      MakePlan(model, {.length = length, .focus = focus, .seed = seed, .seconds = seconds / 2})
          .value();
  const double start = ThreadSeconds();
  const std::unique_ptr<Method> method = CreateMethod(plan).value();
  PrepareOnThisThread(*method);
  const double preparing_seconds = ThreadSeconds() - start;
  std::vector<Tally> tallies = method->EmptyTallies();
  const std::unique_ptr<UnitRunner> runner = method->NewRunner();
  for (int unit = 0; unit < plan.batches || ThreadSeconds() < start + seconds; ++unit) {
    runner->Run(method->unit_sizes().Next(unit, 0, std::nullopt), StopFlag(false));
    runner->AddTo(tallies);
  }
  const double cpu_seconds = ThreadSeconds() - start;
  Pool pool(model, length);
  PERMEA_CHECK(pool.Add(tallies.back()).ok());
  return {std::make_shared<Reweighter>(pool.Unfold(model.height_rule())), plan.batches, cpu_seconds,
          preparing_seconds};
}

struct PivotTarget {
  double weight;
  int gain;
};

void CompareAt(int length, const std::vector<PivotTarget>& targets,
               const BenchmarkOptions& options) {
  if (!options.Wants(absl::StrCat("n = ", length))) return;
  const std::vector<Estimate> plain = MeasureEach(targets, options, [&](const PivotTarget& target) {
    return PlainPivotContacts(length, target.weight, options.seconds, options.seed);
  });
  std::vector<uint64_t> seeds(kPivotJobs);
  std::iota(seeds.begin(), seeds.end(), options.seed);
  const std::vector<PivotJob> jobs = MeasureEach(
      seeds, options, [&](uint64_t seed) { return RunPivotJob(length, options.seconds, seed); });

  for (size_t i = 0; i < targets.size(); ++i) {
    double contacts = 0;
    double merit = 0;
    double preparing = 0;
    int reliable = 0;
    for (const PivotJob& job : jobs) {
      const Answer answer = job.longest->At({1, targets[i].weight, 1});
      const double density = answer.value[Field::kDensityM];
      contacts += length * density / kPivotJobs;
      merit += std::pow(answer.error[Field::kDensityM] / density, 2) * job.cpu_seconds / kPivotJobs;
      preparing += job.preparing_seconds / kPivotJobs;
      reliable += answer.reliable();
    }
    const double plain_merit = std::pow(plain[i].error / plain[i].value, 2) * options.seconds;
    const double noise =
        std::sqrt(2.0 / (kMeasuredBatches - 1) + 2.0 / (kPivotJobs * (jobs[0].chains - 1)));
    absl::PrintF(
        "| %d | %g | %.3f ± %.3f | %.3f | %.2g | %.2g | **%.1f** ± %.0f%% | %d | %.1f | %d of %d "
        "|\n",
        length, targets[i].weight, plain[i].value, plain[i].error, contacts, plain_merit, merit,
        plain_merit / merit, 100 * noise, targets[i].gain, preparing, reliable, kPivotJobs);
  }
}

// One chain at w = 1, with its contacts counted after each sweep. The building of its tree is left
// out.
void TimeAttempts() {
  constexpr int kSweeps = 400000;
  const Model model = Model::Create({"localisation method=pivot"}).value();
  PrintHeading({"n", "ns an attempt", "µs a step, to grow the first walk"});
  for (int length = 1 << 10; length <= LongestWalk(model); length *= 16) {
    RandomStream random({model, length}, 1, 0);
    ChainRunner runner(model);
    ChainState state;
    const auto seconds_of = [&](uint64_t sweeps) {
      const double start = ThreadSeconds();
      runner.Run(length, {{0, 0}}, sweeps, random, StopFlag(false), state);
      return ThreadSeconds() - start;
    };
    const double growing = seconds_of(0);
    const double building = seconds_of(0);
    absl::PrintF("| %d | %.0f | %.1f |\n", length,
                 1e9 * (seconds_of(kSweeps) - building) / kSweeps / kAttemptsInASweep,
                 1e6 * growing / length);
  }
}

}  // namespace

void ComparePivots(const BenchmarkOptions& options) {
  PrintHeading({"n", "w", "⟨m⟩, plain", "⟨m⟩, Permea", "relative variance times seconds, plain",
                "Permea", "gain", "target", "seconds to prepare", "reliable"});
  CompareAt(4096, {{1, 1}, {1.1, 1}}, options);
  CompareAt(65536, {{1, 10}}, options);
  if (!options.Wants("attempts")) return;
  absl::PrintF("\n");
  TimeAttempts();
}

}  // namespace permea
