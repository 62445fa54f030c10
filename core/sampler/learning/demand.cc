#include "core/sampler/learning/demand.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>

#include "core/sampler/learning/schedule.h"

namespace permea {
namespace {

// The most intervals on an axis of the grid, indexed by the number of binned quantities.
constexpr std::array kMostIntervals = {0, 2048, 128, 40};
// Where every length is a knot, the grid is coarser so that what is saved stays small.
constexpr double kMostPointsOfAllKnots = 1e6;

// A measurement that missed the walks which matter is far too low, and would make the next round
// explode. So one round can lower Z by this many powers of e at most.
constexpr double kLargestDrop = 2;
// A prediction for letters that no round has reached counts for next to nothing.
constexpr double kLargestDropAtNewLetters = 40;

// Five times the usual share. More would cost the rest of the focus as much as it gains.
constexpr double kLogEmphasisOfFreeWalks = 1.6;

double LogAdd(double a, double b) {
  const double larger = std::max(a, b);
  return std::isinf(larger) ? larger : larger + std::log1p(std::exp(-std::abs(a - b)));
}

// Across a first-order transition, the ensemble changes within 1 / n of a logarithmic weight.
int Intervals(const Plan& plan, double log_range) {
  const size_t axes = plan.model.WithRole(Role::kBinned).size();
  int most = kMostIntervals[axes];
  if (IsRough(plan.model)) {
    const double room = std::pow(kMostPointsOfAllKnots / plan.length, 1.0 / axes);
    most = std::min(most, 2 * static_cast<int>(room / 2));
  }
  return 2 * static_cast<int>(std::min(most / 2.0, std::ceil(log_range * plan.length / 8)));
}

std::vector<double> FocusAxis(const Plan& plan, Slot q) {
  WeightRange range = plan.focus[q];
  // The walks that end near the interface pass through all the usual heights on their way.
  if (q == Slot::kHeight && plan.model.Lowest(q, 1) == 0) range.high = std::max(range.high, 1.0);
  const double lowest = range.low > 0 ? range.low : std::min(range.high / 4, 0.25);
  const int count = range.high > 0 ? Intervals(plan, std::log(range.high / lowest)) + 2 : 1;
  std::vector<double> axis;
  for (double weight : SpreadOver(range, count)) {
    axis.push_back(std::log(std::max(weight, kSmallestWeight / 2)));
  }
  // Transitions lie at weight 1, so it must not fall between two points.
  if (axis.front() < 0 && axis.back() > 0) axis.push_back(0);
  std::sort(axis.begin(), axis.end());
  axis.erase(std::unique(axis.begin(), axis.end(), [](double a, double b) { return b - a < 1e-9; }),
             axis.end());
  return axis;
}

// Beyond a weight of 2n or its reciprocal, walks have less than one defect, and so no new bins.
std::vector<double> WideAxis(const Plan& plan, Slot q) {
  const double reach = std::log(2.0 * plan.length);
  const int intervals = Intervals(plan, 2 * reach);
  // What is measured of far denser walks is so much too low that they would crowd out all others.
  const double top =
      q == Slot::kContacts
          ? std::min(reach, std::log(ReachableContactWeight(plan.model, plan.length)))
          : reach;
  const double stretch = 1 + top / reach;
  std::vector<double> axis;
  for (int i = 0; i <= intervals; ++i) axis.push_back(reach * (stretch * i / intervals - 1));
  return axis;
}

// Collapsed walks are noisier than free ones by a factor of roughly their length over 25, and they
// grow from walks near the collapse point. Both get the square root of that factor.
double LogEmphasisOfCollapse(const Model& model, int length, double log_weight) {
  const double depth = log_weight / std::log(DenseContactWeight(model));
  return std::clamp((depth - 0.4) / 0.4, 0.0, 1.0) * std::max(0.0, std::log(length / 25.0)) / 2;
}

std::optional<size_t> PointOfUnitWeights(const LogWeightGrid& grid) {
  size_t point = 0;
  size_t stride = 1;
  for (const std::vector<double>& axis : grid.axes) {
    const auto one = std::ranges::find_if(axis, [](double t) { return std::abs(t) < 2e-9; });
    if (one == axis.end()) return std::nullopt;
    point += stride * (one - axis.begin());
    stride *= axis.size();
  }
  return point;
}

// Calls visit(bin, image, log_fraction) for the bins in which a bin's walks lie when the height is
// clamped. The focus means that rule wherever the layout holds more.
template <typename Visit>
void ForEachClampedImage(const BinLayout& layout, Visit visit) {
  layout.ForEach([&](int64_t bin, const Counts& counts) {
    if (layout.folded()) {
      const int same_side = layout.length() - counts.below - counts.interface;
      visit(bin, bin, -std::numbers::ln2);
      visit(bin, layout.Index({same_side, counts.interface, 0}), -std::numbers::ln2);
    } else {
      visit(bin, layout.signed_height() ? bin - std::min(counts.height, 0) : bin, 0.0);
    }
  });
}

}  // namespace

Demand::Demand(const Plan& plan, Scope scope)
    : model_(plan.model), longest_(plan.length), scope_(scope) {
  const BinLayout layout(model_, plan.length);
  for (int axis = 0; axis < kMostAxes; ++axis) {
    const Slot q = layout.axes()[axis];
    if (!layout.binned(q)) {
      grid_.axes[axis] = {0};
    } else {
      grid_.axes[axis] = scope == Scope::kFocus ? FocusAxis(plan, q) : WideAxis(plan, q);
    }
  }
  const bool presses = layout.binned(Slot::kHeight) && plan.focus.height.low < 1;
  if (presses && plan.edition != Edition::kFirst) through_free_walks_ = PointOfUnitWeights(grid_);
}

Demand::Prediction Demand::Predict(int length) const {
  auto above = std::find_if(knots_.begin() + 1, knots_.end() - 1,
                            [&](const Knot& knot) { return knot.length >= length; });
  const bool beyond = length > above->length;
  // A longer base steadies the slope that is carried beyond the last knot.
  const int base = IsRough(model_) ? static_cast<int>(knots_.size() / 2) : 2;
  const Knot& lower = above[beyond && knots_.size() > 2 ? -base : -1];
  const double along = static_cast<double>(length - lower.length) / (above->length - lower.length);
  Prediction prediction = {std::vector<double>(grid_.size()), std::vector<double>(grid_.size())};
  for (size_t t = 0; t < grid_.size(); ++t) {
    prediction.log_z[t] = lower.log_z[t] + along * (above->log_z[t] - lower.log_z[t]);
    prediction.log_share[t] =
        lower.log_share[t] + std::min(along, 1.0) * (above->log_share[t] - lower.log_share[t]);
  }
  return prediction;
}

std::vector<double> Demand::LogPartition(const BinLayout& layout,
                                         absl::Span<const double> log_counts,
                                         const StopFlag& stop) const {
  if (scope_ == Scope::kAllWeights) return LogPartitionSums(layout, log_counts, grid_, stop);
  std::vector<double> clamped(layout.size(), -std::numeric_limits<double>::infinity());
  ForEachClampedImage(layout, [&](int64_t bin, int64_t image, double log_fraction) {
    clamped[image] = LogAdd(clamped[image], log_counts[bin] + log_fraction);
  });
  return LogPartitionSums(layout, clamped, grid_, stop);
}

// Where counts fluctuate little, a wide stretch of the box shares the same walks, and effort there
// serves more answers. The best share grows as the square root of that stretch.
std::vector<double> Demand::LogEmphasis(int length, const std::vector<double>& log_z) const {
  std::vector<double> emphasis(grid_.size(), 0);
  if (scope_ == Scope::kAllWeights) return emphasis;
  const BinLayout layout(model_, length);
  size_t stride = 1;
  for (int place = 0; place < kMostAxes; ++place) {
    const std::vector<double>& axis = grid_.axes[place];
    for (size_t t = 0; t < grid_.size() && layout.axes()[place] == Slot::kContacts; ++t) {
      emphasis[t] += LogEmphasisOfCollapse(model_, longest_, axis[t / stride % axis.size()]);
    }
    for (size_t t = 0; t < grid_.size() && axis.size() >= 3; ++t) {
      const size_t own = t / stride % axis.size();
      const size_t i = std::clamp<size_t>(own, 1, axis.size() - 2);
      const double* middle = &log_z[t + i * stride - own * stride];
      const double mean_below = (*middle - *(middle - stride)) / (axis[i] - axis[i - 1]);
      const double mean_above = (*(middle + stride) - *middle) / (axis[i + 1] - axis[i]);
      const double variance = 2 * (mean_above - mean_below) / (axis[i + 1] - axis[i - 1]);
      // The bound keeps first-order transitions, which are thin but hard, from being starved.
      emphasis[t] -= 0.25 * std::log(1 + std::clamp(variance, 0.0, length / 4.0));
    }
    stride *= axis.size();
  }
  if (through_free_walks_.has_value()) emphasis[*through_free_walks_] += kLogEmphasisOfFreeWalks;
  return emphasis;
}

std::vector<double> Demand::Envelope(const BinLayout& layout, const Prediction& prediction) const {
  std::vector<double> offsets(grid_.size());
  for (size_t t = 0; t < grid_.size(); ++t) {
    offsets[t] = prediction.log_share[t] - prediction.log_z[t];
  }
  std::vector<double> envelope = UpperEnvelope(layout, grid_, offsets);
  if (scope_ == Scope::kAllWeights) return envelope;
  std::vector<double> demand(layout.size(), -std::numeric_limits<double>::infinity());
  ForEachClampedImage(layout, [&](int64_t bin, int64_t image, double) {
    demand[bin] = std::max(demand[bin], envelope[image]);
  });
  return demand;
}

Demand::Knot Demand::Measure(int length, absl::Span<const double> log_counts,
                             const StopFlag& stop) const {
  const BinLayout layout(model_, length);
  Prediction measured = {LogPartition(layout, log_counts, stop)};
  if (stop) return {};
  if (knots_.empty()) {
    // Weights of 0 can rule out every walk, and any finite guide will then do.
    std::ranges::replace_if(
        measured.log_z, [](double log_z) { return !std::isfinite(log_z); }, 0);
  } else {
    const bool unforeseen = IsRough(model_) && length > knots_.back().length;
    const double drop = unforeseen ? kLargestDropAtNewLetters : kLargestDrop;
    const std::vector<double> predicted = Predict(length).log_z;
    for (size_t t = 0; t < grid_.size(); ++t) {
      measured.log_z[t] = LogAdd(measured.log_z[t], predicted[t] - drop);
      measured.log_z[t] -= LogAdd(0, -drop);
    }
  }
  measured.log_share = LogEmphasis(length, measured.log_z);
  const std::vector<double> demand = Envelope(layout, measured);
  double total = 0;
  for (int64_t bin = 0; bin < layout.size(); ++bin) {
    total += std::exp(log_counts[bin] + demand[bin]);
  }
  // The point with the largest share alone asks for this much, whatever was measured.
  const double least =
      *std::max_element(measured.log_share.begin(), measured.log_share.end()) - std::numbers::ln2;
  const double log_total = std::max(std::log(total), least);
  Knot knot = {length, {measured.log_z.begin(), measured.log_z.end()}};
  for (double log_share : measured.log_share) {
    knot.log_share.push_back(static_cast<float>(log_share - log_total));
  }
  return knot;
}

std::vector<double> Demand::At(int length) const {
  return Envelope(BinLayout(model_, length), Predict(length));
}

}  // namespace permea
