#include "tests/benchmarks/measurement.h"

#include <cmath>
#include <ctime>

#include "core/model/bin_layout.h"

namespace permea {

double ThreadSeconds() {
  timespec now = {};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

std::vector<Weights> GridOver(const Model& model, const Focus& focus) {
  std::vector<Weights> grid = {model.fixed_weights()};
  for (Quantity q : model.WithRole(Role::kBinned)) {
    std::vector<Weights> wider;
    for (Weights point : grid) {
      for (double weight : SpreadOver(focus[q], 6)) {
        point[q] = weight;
        wider.push_back(point);
      }
    }
    grid = wider;
  }
  return grid;
}

// A long double holds every Z that is benchmarked.
Estimate LogZ(const Model& model, const Tally& tally, const Weights& weights) {
  const int channels = static_cast<int>(tally.batches[0].sums.size() / tally.exponents.size());
  const size_t batches = tally.batches.size();
  std::vector<long double> sums(batches);
  BinLayout(model, tally.length).ForEach([&](int64_t bin, const Counts& counts) {
    long double factor = std::ldexp(1.0L, tally.exponents[bin]);
    for (Quantity q : kQuantities) factor *= std::pow<long double>(weights[q], counts[q]);
    for (size_t i = 0; i < batches; ++i) sums[i] += factor * tally.batches[i].sums[bin * channels];
  });
  long double total = 0;
  double tours = 0;
  double filled = 0;
  for (size_t i = 0; i < batches; ++i) {
    total += sums[i];
    tours += static_cast<double>(tally.batches[i].tours);
    filled += tally.batches[i].tours > 0;
  }
  double scatter = 0;
  for (size_t i = 0; i < batches; ++i) {
    scatter += std::pow(static_cast<double>(sums[i] / total) - tally.batches[i].tours / tours, 2);
  }
  return {static_cast<double>(std::log(total / tours)), std::sqrt(scatter * filled / (filled - 1))};
}

}  // namespace permea
