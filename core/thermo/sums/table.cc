#include "core/thermo/sums/table.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace permea {
namespace {

// The part of a raw second moment below which a covariance is rounding.
constexpr double kRawRounding = 1e-14;

// Pads each row with copies of the estimate: replicates that add nothing to any error.
std::vector<double> Padded(const std::vector<double>& sums, int lanes) {
  std::vector<double> padded;
  for (auto row = sums.begin(); row != sums.end(); row += lanes) {
    padded.insert(padded.end(), row, row + lanes - 1);
    padded.insert(padded.end(), kFewestLanes - lanes, row[0]);
    padded.push_back(row[lanes - 1]);
  }
  return padded;
}

// Turns one bin's raw sums, in the order of a Tally, into the channels of a cell.
void Centre(int known, int lanes, double* channels, Cell& cell) {
  for (int i = 0; i < known; ++i) {
    cell.origin[i] = std::lround(channels[(2 + i) * lanes - 1] / channels[lanes - 1]);
  }
  for (int lane = 0; lane < lanes; ++lane) {
    if (channels[lane] == 0) continue;
    std::array<double, ChannelsFor(3)> raw;
    for (int c = 1; c < ChannelsFor(known); ++c)
      raw[c] = channels[c * lanes + lane] / channels[lane];
    int product = 1 + known;
    for (int j = 0; j < known; ++j) {
      channels[MeanChannel(j) * lanes + lane] = raw[1 + j] - cell.origin[j];
      for (int i = j; i < known; ++i, ++product) {
        const double covariance = raw[product] - raw[1 + j] * raw[1 + i];
        channels[CovarianceChannel(j, i) * lanes + lane] =
            std::abs(covariance) > kRawRounding * raw[product] ? covariance : 0;
      }
    }
  }
}

}  // namespace

Table TableOf(Histogram histogram) {
  Table table = {.known = histogram.model.WithRole(Role::kFixed),
                 .lanes = std::max(histogram.lanes, kFewestLanes)};
  const auto sums = std::make_shared<std::vector<double>>(
      histogram.lanes < table.lanes ? Padded(histogram.sums, histogram.lanes)
                                    : std::move(histogram.sums));
  table.channels = std::shared_ptr<double[]>(sums, sums->data());

  table.cells.reserve(histogram.bins.size() + histogram.gaps.size());
  double* channels = sums->data();
  for (const auto* bins : {&histogram.bins, &histogram.gaps}) {
    for (const Histogram::Bin& bin : *bins) {
      Cell cell = {.scale = bin.exponent,
                   .variance = static_cast<float>(channels[0] * channels[0] / bin.samples),
                   .unseen = bin.unseen};
      if (!table.known.empty()) {
        Centre(static_cast<int>(table.known.size()), table.lanes, channels, cell);
      }
      table.cells.push_back(cell);
      channels += table.cell_size();
    }
  }
  return table;
}

}  // namespace permea
