#include "core/thermo/sums/stage.h"

#include <algorithm>

#include "hwy/cache_control.h"

namespace permea {
namespace {

// A line's cells lie far apart, so prefetching them pays once a table outgrows a core's own cache.
constexpr size_t kNearCacheBytes = 512 << 10;

}  // namespace

Stage::Stage(const Table& input, const Lines& lines, int bits)
    : lines_(&lines),
      bits_(bits),
      powers_(lines.lowest, lines.highest),
      terms_(lines.highest - lines.lowest + 1),
      output_{.known = input.known, .variants = input.variants, .sizes = input.sizes} {
  output_.known.push_back(lines.axis);
  output_.cells.resize(lines.ranges.size());
  output_.channels =
      std::make_unique_for_overwrite<double[]>(lines.ranges.size() * output_.cell_size());
}

void Stage::Run(const Table& input, double weight) {
  powers_.Raise(weight);
  for (size_t i = 0; i < lines_->ranges.size(); ++i) {
    const auto [begin, end] = lines_->ranges[i];
    const auto line = absl::MakeConstSpan(lines_->members).subspan(begin, end - begin);
    output_.cells[i] = SumLine(input, line, &output_.channels[i * output_.cell_size()]);
  }
}

Cell Stage::SumLine(const Table& input, absl::Span<const Lines::Member> line, double* channels) {
  const Cell* cells = input.cells.data();
  Cell sum;
  Lines::Member heaviest = {};
  for (const Lines::Member& member : line) {
    const Cell& cell = cells[member.cell];
    const Power& power = powers_[member.place];
    if (cell.scale + power.exponent > sum.scale) {
      sum.scale = cell.scale + power.exponent;
      heaviest = member;
    }
  }
  if (sum.scale < kNoWeight / 2) return {};

  const int known = static_cast<int>(input.known.size());
  const size_t cell_size = input.cell_size();
  const bool cached = input.cells.size() * cell_size * sizeof(double) < kNearCacheBytes;
  sum.origin = cells[heaviest.cell].origin;
  sum.origin[known] = heaviest.place;
  Term* term = terms_.data();  // no two cells share a place
  double variance = 0;
  Unseen unseen;
  for (const Lines::Member& member : line) {
    const Cell& cell = cells[member.cell];
    const Power& power = powers_[member.place];
    const int exponent = cell.scale + power.exponent - sum.scale;
    if (exponent < -bits_) continue;
    const double factor = power.mantissa * TwoToThe(exponent);
    variance += factor * factor * cell.variance;
    unseen.Add(cell.unseen, static_cast<float>(factor));
    term->channels = &input.channels[member.cell * cell_size];
    for (int variant = 0; !cached && variant < input.variants; variant += kFewestVariants) {
      hwy::Prefetch(term->channels + variant);
    }
    term->factor = factor;
    for (int i = 0; i < known; ++i) term->offset[i] = cell.origin[i] - sum.origin[i];
    term->offset[known] = member.place - heaviest.place;
    ++term;
  }
  sum.variance = static_cast<float>(variance);
  sum.unseen = unseen;
  MergeTerms(terms_.data(), term - terms_.data(), input, channels);
  return sum;
}

}  // namespace permea
