#include "tests/benchmarks/sampler/dense_phase.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>

#include "absl/strings/str_format.h"
#include "tests/benchmarks/sampler/bare_job.h"

namespace permea {
namespace {

std::string DenseRow(int length, double largest_weight, const BenchmarkOptions& options) {
  const Model model = Model::Create({"polymer vary=u"}).value();
  const Measurement run =
      MeasureJob(model, {.length = length,
                         .focus = FocusOn(model, WeightRange{1, largest_weight}),
                         .seed = options.seed,
                         .seconds = options.seconds});
  // A bin's index is its number of contacts. One without samples has an infinite error.
  const int last_bin = model.Largest(Slot::kContacts, length);
  std::vector<double> errors;
  int densest = 0;
  for (int contacts = 0; contacts <= last_bin; ++contacts) {
    const std::optional<double> error = RelativeErrorOfBin(run.tally, contacts);
    errors.push_back(error.value_or(INFINITY));
    if (error.has_value()) densest = contacts;
  }
  const auto worst = std::max_element(errors.begin(), errors.begin() + densest + 1);
  // The bins go further than any walk, since their bound leaves out a globule's surface. On the
  // square lattice a spiral has as many bonds as any set of its size.
  const int most = model.lattice().MostBonds(length + 1) - length;
  return absl::StrFormat("| %d | 1 to %g | %d | %d | %d | %.1f%% | %.1f%% at c = %d | %.1f |\n",
                         length, largest_weight, densest, most, last_bin, 100 * errors[densest],
                         100 * *worst, worst - errors.begin(), run.learning_seconds);
}

}  // namespace

void MeasureDensePhase(const BenchmarkOptions& options, const std::vector<int>& lengths,
                       double largest_weight) {
  const std::vector<std::string> rows = MeasureEach(
      lengths, options, [&](int length) { return DenseRow(length, largest_weight, options); });
  PrintHeading({"n", "u", "most contacts seen", "most possible", "last bin",
                "error of the densest bin seen", "largest error of a bin", "learning, s"});
  for (const std::string& row : rows) absl::PrintF("%s", row);
}

}  // namespace permea
