#include "tests/benchmarks/sampler/size_cost.h"

#include <optional>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "tests/benchmarks/sampler/bare_job.h"

namespace permea {
namespace {

struct UnsizedPolymer {
  std::string name;
  int length;
  std::optional<WeightRange> range;  // of u, if it is binned
};

double SamplingSeconds(const BareJob& job) { return job.cpu_seconds() - job.learning_seconds(); }

std::string SizeCostRow(const UnsizedPolymer& polymer, const BenchmarkOptions& options) {
  if (!options.Wants(absl::StrCat(polymer.name, "; ", polymer.length))) return "";
  const double seconds = options.seconds / 2;
  const auto start = [&](const std::string& name) {
    const Model model = Model::Create({name}).value();
    return BareJob(model, {.length = polymer.length,
                           .focus = FocusOn(model, polymer.range),
                           .seed = options.seed,
                           .seconds = seconds});
  };
  BareJob plain = start(polymer.name);
  BareJob sized = start(polymer.name + " size");
  // The job that is behind runs the next unit, so that both meet the same drift of the machine.
  while (SamplingSeconds(plain) < seconds || SamplingSeconds(sized) < seconds) {
    (SamplingSeconds(plain) <= SamplingSeconds(sized) ? plain : sized).Advance();
  }
  const double without = plain.measurement().nanoseconds_per_step();
  const double with = sized.measurement().nanoseconds_per_step();
  return absl::StrFormat("| %s | %d | %.1f | %.1f | **%.2f** | 1.25 or less |\n", polymer.name,
                         polymer.length, without, with, with / without);
}

}  // namespace

void MeasureSizeCost(const BenchmarkOptions& options) {
  const std::vector<UnsizedPolymer> polymers = {
      {"polymer vary=u", 256, WeightRange{1, 2.5}},
      {"polymer vary=u lattice=cubic", 256, WeightRange{1, 1.6}},
      {"polymer", 1024},
      {"polymer lattice=cubic", 1024},
  };
  const std::vector<std::string> rows =
      MeasureEach(polymers, options,
                  [&](const UnsizedPolymer& polymer) { return SizeCostRow(polymer, options); });
  PrintHeading({"model", "n", "ns a step", "with --size", "ratio", "target"});
  for (const std::string& row : rows) absl::PrintF("%s", row);
}

}  // namespace permea
