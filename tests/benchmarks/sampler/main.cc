// The benchmarks that need no service. scripts/benchmark runs them with the others.
#include <CLI/CLI.hpp>

#include "absl/strings/str_format.h"
#include "tests/benchmarks/sampler/bare_job.h"
#include "tests/benchmarks/sampler/efficiency.h"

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

int Main(int argc, char** argv) {
  CLI::App app("Measures Permea's sampler.");
  BenchmarkOptions options;
  bool with_points = false;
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
