#include "core/thermo/point_sum.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/thermo/sums/powers.h"
#include "core/thermo/sums/tile_sums.h"

namespace permea {
namespace {

// Errors need fewer digits than values.
constexpr int kBitsForValuesOnly = 20;
// A field whose relative noise is below this part of that of Z needs double precision.
constexpr double kDeepestCancellation = 1e-3;
// Rounding could take a replicate that has lost its only sample below zero.
constexpr double kLightestReplicate = 1e-6;

// The binary logarithms of the weights, in the order of Tiles::axes. That of a zero weight is
// finite, so that 0^0 is 1.
using Slopes = std::array<float, 3>;

// Returns the binary logarithm of what the weights and the scale make of bin 0.
float LogFactor(const TileHeading& heading, const Slopes& slopes) {
  return static_cast<float>(heading.scale) + slopes[0] * heading.first[0] +
         slopes[1] * heading.first[1] + slopes[2] * heading.first[2];
}

struct Peak {
  float log_weight = 0.5F * kNoWeight;
  std::array<int32_t, 3> coordinates{};
};

void RaiseToHeaviestBin(const Tiles& tiles, size_t tile, const Slopes& slopes, Peak& peak) {
  const TileHeading& heading = tiles.headings[tile];
  const float log_factor = LogFactor(heading, slopes);
  for (int i = 0; i < kTileSize; ++i) {
    const double filled = tiles.supports[tile].filled[i];
    const float log_weight = log_factor + slopes[0] * i + (1 + ExponentOf(filled));
    if (filled > 0 && log_weight > peak.log_weight) {
      peak = {log_weight, {heading.first[0] + i, heading.first[1], heading.first[2]}};
    }
  }
}

// Returns the tiles that matter, in order, without their offsets and factors. Also finds the
// heaviest bin.
std::vector<TileTerm> SelectTiles(const Tiles& tiles, const Slopes& slopes, int bits, Peak& peak) {
  const auto count = static_cast<int32_t>(tiles.headings.size());
  const auto bounds = std::make_unique_for_overwrite<float[]>(count);
  int32_t likeliest = 0;
  float highest = -HUGE_VALF;
  for (int32_t tile = 0; tile < count; ++tile) {
    const TileHeading& heading = tiles.headings[tile];
    const float rise = (kTileSize - 1) * (heading.tilt + slopes[0]);
    bounds[tile] = LogFactor(heading, slopes) + heading.ceiling + (rise + std::abs(rise)) / 2;
    if (bounds[tile] > highest) [[unlikely]] {
      highest = bounds[tile];
      likeliest = tile;
    }
  }
  RaiseToHeaviestBin(tiles, likeliest, slopes, peak);
  for (int32_t tile = 0; tile < count; ++tile) {
    if (bounds[tile] > peak.log_weight) RaiseToHeaviestBin(tiles, tile, slopes, peak);
  }

  const float least = peak.log_weight - static_cast<float>(bits);
  std::vector<TileTerm> terms;
  terms.reserve(count);
  for (int32_t tile = 0; tile < count; ++tile) {
    if (bounds[tile] < least) continue;
    TileTerm& term = terms.emplace_back();
    term.tile = tile;
    term.faint = bounds[tile] < least + kBitsForValuesOnly;
  }
  return terms;
}

void SetOffsetsAndFactors(const Tiles& tiles, const Weights& weights, const Cell& total,
                          std::vector<TileTerm>& terms) {
  std::vector<Powers> powers;
  for (size_t i = 0; i < 3; ++i) {
    powers.emplace_back(tiles.lowest[i], tiles.highest[i])
        .Raise(i < tiles.axes.size() ? weights[tiles.axes[i]] : 1);
  }
  for (TileTerm& term : terms) {
    const TileHeading& heading = tiles.headings[term.tile];
    double mantissa = 1;
    int exponent = heading.scale - total.scale;
#pragma GCC unroll 3
    for (int i = 0; i < 3; ++i) {
      mantissa *= powers[i][heading.first[i]].mantissa;
      exponent += powers[i][heading.first[i]].exponent;
      term.offset[i] = heading.first[i] - total.origin[i];
    }
    term.factor = mantissa * TwoToThe(std::max(exponent, -1000));
  }
}

void SetVariant(const RawMoments<double>& raw, int variant, Table& total) {
  const auto channel = [&](int c) -> double& {
    return total.channels[c * total.variants + variant];
  };
  channel(0) = raw[0];
  const double inverse = raw[0] > 0 ? 1 / raw[0] : 0;
  for (int i = 0; i < static_cast<int>(total.known.size()); ++i) {
    channel(MeanChannel(i)) = raw[MeanChannel(i)] * inverse;
    for (int j = 0; j <= i; ++j) {
      channel(CovarianceChannel(j, i)) = raw[CovarianceChannel(j, i)] * inverse -
                                         channel(MeanChannel(i)) * channel(MeanChannel(j));
    }
  }
}

void SetVariants(const TileSums& sums, Table& total) {
  total.channels = std::make_unique_for_overwrite<double[]>(total.cell_size());
  SetVariant(sums.count, 0, total);
  for (int variant = 1; variant < total.variants; ++variant) {
    RawMoments<double> raw = sums.count;
    for (size_t c = 0; c < raw.size(); ++c) {
      raw[c] += variant < total.variants - 1 ? sums.changes[c][variant - 1] : sums.unseen[c];
    }
    raw[0] = std::max(raw[0], kLightestReplicate * sums.count[0]);
    SetVariant(raw, variant, total);
  }
}

}  // namespace

Table SumAtPoint(const Tiles& tiles, const Weights& weights) {
  Table total = {.known = tiles.axes, .variants = tiles.variants};
  Slopes slopes{};
  for (size_t i = 0; i < tiles.axes.size(); ++i) {
    const double weight = weights[tiles.axes[i]];
    slopes[i] = static_cast<float>(weight > 0 ? std::log2(weight) : kNoWeight);
  }
  Peak peak;
  const int bits = BitsThatMatter(
      {weights.below, weights.interface, weights.height, weights.contacts, weights.turns});
  std::vector<TileTerm> terms = SelectTiles(tiles, slopes, bits, peak);
  if (terms.empty()) return total;

  Cell& cell = total.cells.emplace_back(Cell{.scale = static_cast<int32_t>(peak.log_weight)});
  std::ranges::copy(peak.coordinates, cell.origin.begin());
  std::array<double, kTileSize> steps = {1};
  for (int i = 1; i < kTileSize; ++i) steps[i] = steps[i - 1] * weights[tiles.axes.front()];
  SetOffsetsAndFactors(tiles, weights, cell, terms);
  const TileSums sums = SumTiles(tiles, terms, steps);
  cell.variance = sums.variance;
  cell.unseen = {sums.unseen[0], sums.heaviest_unseen};
  SetVariants(sums, total);
  return total;
}

bool NeedsDoublePrecision(const Answer& answer) {
  const auto cancels = [&](Field field, double size) {
    return answer.error[field] < kDeepestCancellation * answer.error[Field::kLogZ] * size;
  };
  const auto variance_of = [&](Slot q) { return answer.value[CovarianceField(q, q)]; };
  for (Slot q : kSlots) {
    if (cancels(DensityField(q), std::min(variance_of(q), 1.0))) return true;
    for (Slot p : kSlots) {
      if (cancels(CovarianceField(p, q), std::min(variance_of(p), variance_of(q)))) return true;
    }
  }
  return cancels(Field::kGamma, answer.value[Field::kGamma]);
}

}  // namespace permea
