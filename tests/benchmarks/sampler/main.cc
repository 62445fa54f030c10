// The benchmarks that need no service. scripts/benchmark runs them with the others.
#include <CLI/CLI.hpp>

#include "absl/strings/str_format.h"
#include "tests/benchmarks/sampler/bare_job.h"
#include "tests/benchmarks/sampler/dense_phase.h"
#include "tests/benchmarks/sampler/efficiency.h"
#include "tests/benchmarks/sampler/long_chains.h"
#include "tests/benchmarks/sampler/pivots.h"
#include "tests/benchmarks/sampler/size_cost.h"

namespace permea {
namespace {

void RunBare(uint64_t tours, uint64_t seed) {
  const Model model = Model::Create({"pulled-localised"}).value();
  BareJob job(model,
              {.length = 128, .focus = MakeFocus(model, {}).value(), .seed = seed, .tours = tours});
  while (job.Advance()) {
  }
  absl::PrintF("%d steps\n", job.measurement().steps);
}

void AddLengths(CLI::App& command, std::vector<int>& lengths) {
  command.add_option("--lengths", lengths)
      ->delimiter(',')
      ->check(CLI::Range(1, kLongestWalk))
      ->capture_default_str();
}

int Main(int argc, char** argv) {
  CLI::App app("Measures Permea's sampler.");
  BenchmarkOptions options;
  bool with_points = false;
  std::vector<int> long_lengths = {1024, 2048, 4096, 8192};
  std::vector<int> dense_lengths = {64, 80, 96, 112, 128};
  double largest_weight = 20;
  uint64_t tours = 0;
  app.require_subcommand(1)->fallthrough();
  app.add_option("--seconds", options.seconds, "CPU seconds of each run")
      ->check(CLI::PositiveNumber);
  app.add_option("--seed", options.seed);
  app.add_option("--threads", options.threads, "workloads at once")->check(CLI::PositiveNumber);
  app.add_option("--only", options.only, "part of the name of a row to measure; may be repeated")
      ->allow_extra_args(false);
  app.add_subcommand("efficiency", "variance times CPU time, against textbook flatPERM")
      ->callback([&] { CompareEfficiency(options, with_points); })
      ->add_flag("--points", with_points, "also print every point of the grids");
  app.add_subcommand("full", "three parameters against the textbook's two")->callback([&] {
    RaceFullModel(options);
  });
  CLI::App* long_chains = app.add_subcommand("long", "how the cost of an error grows with n");
  AddLengths(*long_chains, long_lengths);
  long_chains->callback([&] { MeasureLongChains(options, long_lengths); });
  app.add_subcommand("sizes", "the time of a step with --size and without")->callback([&] {
    MeasureSizeCost(options);
  });
  CLI::App* dense =
      app.add_subcommand("dense", "the densest bins of collapse on the square lattice");
  AddLengths(*dense, dense_lengths);
  dense->add_option("--largest-u", largest_weight, "the top of the focus")
      ->check(CLI::Range(1.0, kLargestWeight))
      ->capture_default_str();
  dense->callback([&] { MeasureDensePhase(options, dense_lengths, largest_weight); });
  app.add_subcommand("pivot", "the pivot method against plain pivots")->callback([&] {
    ComparePivots(options);
  });
  app.add_subcommand("bare", "a default pulled-localised job at n = 128, without the service")
      ->callback([&] { RunBare(tours, options.seed); })
      ->add_option("tours", tours)
      ->required();
  CLI11_PARSE(app, argc, argv);
  return 0;
}

}  // namespace
}  // namespace permea

// NOLINTNEXTLINE(bugprone-exception-escape): a benchmark may end on one.
int main(int argc, char** argv) { return permea::Main(argc, argv); }
