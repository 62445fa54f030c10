#include "core/thermo/stage.h"

#include <algorithm>
#include <bit>

#include "hwy/cache_control.h"

namespace permea {
namespace {

constexpr int kMantissaBits = 52;
constexpr int kExponentBias = 1023;

// Library calls would cost more than the rest of a term.
double TwoToThe(int exponent) {
  return std::bit_cast<double>(int64_t{exponent + kExponentBias} << kMantissaBits);
}
int ExponentOf(double positive) {
  return static_cast<int>(std::bit_cast<int64_t>(positive) >> kMantissaBits) - kExponentBias;
}

}  // namespace

Stage::Stage(const Table& input, const Lines& lines)
    : lines_(&lines),
      powers_(lines.highest - lines.lowest + 1),
      terms_(powers_.size()),
      output_{.known = input.known, .lanes = input.lanes} {
  output_.known.push_back(lines.axis);
  output_.cells.resize(lines.ranges.size());
  output_.channels =
      std::make_unique_for_overwrite<double[]>(lines.ranges.size() * output_.cell_size());
}

void Stage::Run(const Table& input, double weight, absl::Span<const Lines::Range> ranges) {
  RaiseToPowers(weight);
  for (size_t i = 0; i < ranges.size(); ++i) {
    const auto line = absl::MakeConstSpan(lines_->members)
                          .subspan(ranges[i].begin, ranges[i].end - ranges[i].begin);
    output_.cells[i] = SumLine(input, line, &output_.channels[i * output_.cell_size()]);
  }
}

void Stage::RaiseToPowers(double weight) {
  Power* power_of = powers_.data() - lines_->lowest;
  power_of[0] = {1, 0};
  if (weight == 0) {
    std::fill_n(power_of + 1, lines_->highest, Power{1, kNoWeight});
    return;
  }
  for (int direction : {1, -1}) {
    const double step = direction > 0 ? weight : 1 / weight;
    const int last = direction > 0 ? lines_->highest : lines_->lowest;
    double power = 1;  // in units of 2^unit
    int unit = 0;
    for (int place = direction; place != last + direction; place += direction) {
      power *= step;
      const int exponent = ExponentOf(power);
      power_of[place] = {power * TwoToThe(-exponent), unit + exponent};
      if (place % 32 == 0) {  // 32 steps of the largest weight stay in range
        power = power_of[place].mantissa;
        unit += exponent;
      }
    }
  }
}

Cell Stage::SumLine(const Table& input, absl::Span<const Lines::Member> line, double* channels) {
  const Power* power_of = powers_.data() - lines_->lowest;
  const Cell* cells = input.cells.data();
  Cell sum;
  Lines::Member heaviest = {};
  for (const Lines::Member& member : line) {
    const Cell& cell = cells[member.cell];
    const Power& power = power_of[member.place];
    if (cell.scale + power.exponent > sum.scale) {
      sum.scale = cell.scale + power.exponent;
      heaviest = member;
    }
  }
  if (sum.scale < kNoWeight / 2) return {};

  const int known = static_cast<int>(input.known.size());
  const size_t cell_size = input.cell_size();
  sum.origin = cells[heaviest.cell].origin;
  sum.origin[known] = heaviest.place;
  Term* term = terms_.data();  // no two cells share a place
  double variance = 0;
  for (const Lines::Member& member : line) {
    const Cell& cell = cells[member.cell];
    const Power& power = power_of[member.place];
    const int exponent = cell.scale + power.exponent - sum.scale;
    if (exponent < -kNegligibleBits) continue;
    const double factor = power.mantissa * TwoToThe(exponent);
    variance += factor * factor * cell.variance;
    sum.unseen.Add(cell.unseen, static_cast<float>(factor));
    term->channels = &input.channels[member.cell * cell_size];
    for (int lane = 0; lane < input.lanes; lane += kFewestLanes) {
      hwy::Prefetch(term->channels + lane);
    }
    term->factor = factor;
    for (int i = 0; i < known; ++i) term->offset[i] = cell.origin[i] - sum.origin[i];
    term->offset[known] = member.place - heaviest.place;
    ++term;
  }
  sum.variance = static_cast<float>(variance);
  MergeTerms(terms_.data(), term - terms_.data(), known, input.lanes, channels);
  return sum;
}

}  // namespace permea
