#include "core/thermo/sums/table.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/histogram/tally.h"

namespace permea {
namespace {

// The part of a raw second moment below which a covariance is rounding.
constexpr double kRawRounding = 1e-14;

// Pads each row with copies of the estimate: replicates that add nothing to any error.
std::vector<double> Padded(const std::vector<double>& sums, int variants) {
  std::vector<double> padded;
  for (auto row = sums.begin(); row != sums.end(); row += variants) {
    padded.insert(padded.end(), row, row + variants - 1);
    padded.insert(padded.end(), kFewestVariants - variants, row[0]);
    padded.push_back(row[variants - 1]);
  }
  return padded;
}

// Turns one bin's raw sums, in the order of a Tally, into the channels of a cell.
void Centre(const Table& table, double* channels, Cell& cell) {
  const int known = static_cast<int>(table.known.size());
  const int variants = table.variants;
  for (int i = 0; i < known; ++i) {
    cell.origin[i] = std::lround(channels[(2 + i) * variants - 1] / channels[variants - 1]);
  }
  for (int variant = 0; variant < variants; ++variant) {
    if (channels[variant] == 0) continue;
    for (int i = 0; i < table.sizes; ++i) {
      channels[(table.first_size_channel() + i) * variants + variant] /= channels[variant];
    }
    std::array<double, ChannelsFor(kSlotCount)> raw;
    for (int c = 1; c < ChannelsFor(known); ++c)
      raw[c] = channels[c * variants + variant] / channels[variant];
    int product = 1 + known;
    for (int j = 0; j < known; ++j) {
      channels[MeanChannel(j) * variants + variant] = raw[1 + j] - cell.origin[j];
      for (int i = j; i < known; ++i, ++product) {
        const double covariance = raw[product] - raw[1 + j] * raw[1 + i];
        channels[CovarianceChannel(j, i) * variants + variant] =
            std::abs(covariance) > kRawRounding * std::abs(raw[product]) ? covariance : 0;
      }
    }
  }
}

}  // namespace

Table TableOf(Histogram histogram) {
  Table table = {.known = histogram.model.WithRole(Role::kFixed),
                 .variants = std::max(histogram.lanes, kFewestVariants),
                 .sizes = histogram.model.sized() ? kSizeCount : 0};
  const auto sums = std::make_shared<std::vector<double>>(
      histogram.lanes < table.variants ? Padded(histogram.sums, histogram.lanes)
                                       : std::move(histogram.sums));
  table.channels = std::shared_ptr<double[]>(sums, sums->data());

  table.cells.reserve(histogram.bins.size() + histogram.gaps.size());
  double* channels = sums->data();
  for (const auto* bins : {&histogram.bins, &histogram.gaps}) {
    for (const Histogram::Bin& bin : *bins) {
      Cell cell = {.scale = bin.exponent,
                   .variance = static_cast<float>(channels[0] * channels[0] / bin.samples),
                   .unseen = bin.unseen};
      if (histogram.channels > 1) Centre(table, channels, cell);
      table.cells.push_back(cell);
      channels += table.cell_size();
    }
  }
  return table;
}

}  // namespace permea
