#include "tests/benchmarks/sampler/long_chains.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "tests/benchmarks/sampler/bare_job.h"

namespace permea {
namespace {

struct LongRun {
  int length = 0;
  Estimate log_merit;
  double nanoseconds_per_step = 0;
  double learning_seconds = 0;
};

LongRun RunLong(int length, const BenchmarkOptions& options) {
  const Model model = Model::Create({"localisation"}).value();
  const Focus focus = FocusOn(model, WeightRange{1, 1.1});
  const Measurement run = MeasureJob(
      model, {.length = length, .focus = focus, .seed = options.seed, .seconds = options.seconds});
  Merit merit(model, GridOver(model, focus));
  merit.Add(run);
  return {length, merit.LogMean(), run.nanoseconds_per_step(), run.learning_seconds};
}

// Fits a line to the logarithms by weighted least squares. Where the runs scatter about it by more
// than their errors, the slope's error grows in proportion.
Estimate FitExponent(const std::vector<LongRun>& runs) {
  const auto weighted_sum = [&](auto term) {
    double sum = 0;
    for (const LongRun& run : runs) {
      sum += term(std::log(run.length), run.log_merit.value) / std::pow(run.log_merit.error, 2);
    }
    return sum;
  };
  const double total = weighted_sum([](double, double) { return 1.0; });
  const double mean_x = weighted_sum([](double x, double) { return x; }) / total;
  const double mean_y = weighted_sum([](double, double y) { return y; }) / total;
  const double spread = weighted_sum([&](double x, double) { return std::pow(x - mean_x, 2); });
  const double slope = weighted_sum([&](double x, double y) { return (x - mean_x) * y; }) / spread;
  const double chi_squared = weighted_sum(
      [&](double x, double y) { return std::pow(y - mean_y - slope * (x - mean_x), 2); });
  const double freedom = std::max<double>(1, std::ssize(runs) - 2);
  return {slope, std::sqrt(std::max(1.0, chi_squared / freedom) / spread)};
}

}  // namespace

void MeasureLongChains(const BenchmarkOptions& options, const std::vector<int>& lengths) {
  const std::vector<LongRun> runs =
      MeasureEach(lengths, options, [&](int length) { return RunLong(length, options); });
  PrintHeading({"localisation, w from 1 to 1.1", "variance times seconds", "ns a step",
                "learning, s", "target"});
  for (const LongRun& run : runs) {
    absl::PrintF("| n = %d | %.2g ± %.0f%% | %.0f | %.1f | |\n", run.length,
                 std::exp(run.log_merit.value), 100 * run.log_merit.error, run.nanoseconds_per_step,
                 run.learning_seconds);
  }
  if (std::ranges::min(lengths) == std::ranges::max(lengths)) return;
  const Estimate exponent = FitExponent(runs);
  absl::PrintF("| the exponent of n | **%.2f ± %.2f** | | | 2.3 or less |\n", exponent.value,
               exponent.error);
}

}  // namespace permea
