#include "tests/benchmarks/sampler/measurement.h"

#include <cmath>
#include <ctime>
#include <map>
#include <numeric>
#include <string>

#include "core/model/bin_layout.h"

namespace permea {
namespace {

int ChannelsOf(const Tally& tally) {
  return static_cast<int>(tally.batches[0].sums.size() / tally.exponents.size());
}

// Takes a sum of weights for each batch of the tally.
Scatter ScatterOfSums(const Tally& tally, const std::vector<long double>& sums) {
  const size_t batches = tally.batches.size();
  long double total = 0;
  double tours = 0;
  double filled = 0;
  for (size_t i = 0; i < batches; ++i) {
    total += sums[i];
    tours += static_cast<double>(tally.batches[i].tours);
    filled += tally.batches[i].tours > 0;
  }
  Scatter scatter{static_cast<double>(std::log(total / tours))};
  for (size_t i = 0; i < batches; ++i) {
    if (tally.batches[i].tours == 0) continue;
    const double residual = static_cast<double>(sums[i] / total) - tally.batches[i].tours / tours;
    scatter.parts.push_back(residual * residual * filled / (filled - 1));
  }
  return scatter;
}

}  // namespace

double ThreadSeconds() {
  timespec now = {};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

Focus FocusOn(const Model& model, const std::optional<WeightRange>& range) {
  std::map<std::string, WeightRange> given;
  for (Slot q : model.WithRole(Role::kBinned)) {
    if (range.has_value()) given[model.quantity(q).weight] = *range;
  }
  return MakeFocus(model, given).value();
}

std::vector<Weights> GridOver(const Model& model, const Focus& focus) {
  std::vector<Weights> grid = {model.fixed_weights()};
  for (Slot q : model.WithRole(Role::kBinned)) {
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
Scatter ScatterAt(const Model& model, const Tally& tally, const Weights& weights) {
  const int channels = ChannelsOf(tally);
  const size_t batches = tally.batches.size();
  std::vector<long double> sums(batches);
  BinLayout(model, tally.length).ForEach([&](int64_t bin, const Counts& counts) {
    long double factor = std::ldexp(1.0L, tally.exponents[bin]);
    for (Slot q : kSlots) factor *= std::pow<long double>(weights[q], counts[q]);
    for (size_t i = 0; i < batches; ++i) sums[i] += factor * tally.batches[i].sums[bin * channels];
  });
  return ScatterOfSums(tally, sums);
}

std::optional<double> RelativeErrorOfBin(const Tally& tally, int64_t bin) {
  std::vector<long double> sums;
  sums.reserve(tally.batches.size());
  for (const Tally::Batch& batch : tally.batches)
    sums.push_back(batch.sums[bin * ChannelsOf(tally)]);
  if (std::reduce(sums.begin(), sums.end()) == 0) return std::nullopt;
  return std::sqrt(ScatterOfSums(tally, sums).variance());
}

double Scatter::variance() const { return std::reduce(parts.begin(), parts.end()); }

void Merit::Add(const Measurement& run) {
  for (size_t point = 0; point < grid_.size(); ++point) {
    const Scatter scatter = ScatterAt(model_, run.tally, grid_[point]);
    if (runs_ == 0) log_z_[point] = {scatter.log_z, std::sqrt(scatter.variance())};
    for (double part : scatter.parts) parts_[point].push_back(part * run.cpu_seconds);
  }
  ++runs_;
}

double Merit::At(size_t point) const {
  return std::reduce(parts_[point].begin(), parts_[point].end()) / runs_;
}

Estimate Merit::LogMean(size_t first, size_t count) const {
  Estimate mean;
  std::vector<double> changes(parts_[first].size());
  for (size_t point = first; point < first + count; ++point) {
    const double merit = At(point);
    mean.value += std::log(merit) / count;
    for (size_t i = 0; i < changes.size(); ++i) {
      changes[i] += std::log1p(-parts_[point][i] / runs_ / merit) / count;
    }
  }
  mean.error =
      JackknifeError(std::reduce(changes.begin(), changes.end()) / changes.size(), changes);
  return mean;
}

}  // namespace permea
