#include "tests/benchmarks/sampler/textbook.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <type_traits>
#include <utility>
#include <vector>

#include "core/base/check.h"
#include "core/model/bin_layout.h"
#include "tests/benchmarks/sampler/sites.h"

namespace permea {
namespace {

constexpr int kLengthsPerTour = 10;

// A trail occupies the midpoints of its edges, as a self-avoiding walk does its vertices. Its
// lattice therefore has twice the spacing.
enum class Walk { kPlain, kWithContacts, kTrail };

template <typename Sites, int kDirections, Walk kWalk>
class Textbook {
 public:
  Textbook(const Model& model, int length, uint64_t seed)
      : model_(model),
        length_(length),
        sites_(model.dimension(), kSpacing * length),
        random_state_((__uint128_t{seed} << 64 | 1) * 0x9e3779b97f4a7c15) {
    std::vector<Slot> axes = model.WithRole(Role::kBinned);
    std::ranges::reverse(axes);
    for (Slot q : axes) {
      strides_[q] = cells_per_length_;
      cells_per_length_ *= model.Largest(q, length) + 1;
    }
    cells_.resize((length + 1) * cells_per_length_);
    batch_.resize(cells_per_length_);
    for (int d = 0; d < kDirections; ++d) {
      for (int axis = 0; axis < model.dimension(); ++axis) {
        const int move = model.lattice().Move(d, axis);
        const int transverse_axis = axis - model.interface_dimension();
        offsets_[d] += move * sites_.stride(axis);
        if (transverse_axis >= 0) rises_[d] += move * (int64_t{1} << 16 * transverse_axis);
      }
    }
    if constexpr (std::is_same_v<Sites, ByteGrid>) {
      if (model.wall()) {
        sites_.AddWall();
        steps_into_wall_ = static_cast<int>(std::ranges::count(rises_, -1));
      }
    }
    reflect_ = -HeightOf(model.height_rule(), -1);
    sided_ = model.has_sides();
    for (int n = 1; n <= length + kDirections; ++n) reciprocals_.push_back(1.0 / n);
    ChooseScales();
  }

  // Returns the tours that it ran.
  uint64_t RunFor(double seconds) {
    const double before = tours_;
    for (const double end = ThreadSeconds() + seconds; ThreadSeconds() < end;) {
      for (const uint64_t until = steps_ + 10000; steps_ < until;) {
        ++tours_;
        // Long walks join in gradually, while the estimates that steer them settle.
        reach_ = static_cast<int>(std::min<double>(length_, kLengthsPerTour * tours_ - 1));
        Grow(0, sites_.origin(), 0, 0, 1, 0);
      }
    }
    return static_cast<uint64_t>(tours_ - before);
  }

  Measurement Measure(double seconds) {
    const BinLayout layout(model_, length_);
    Measurement result = {.tally = {.length = length_}};
    std::vector<double> scales;
    layout.ForEach([&](int64_t, const Counts& bin) {
      double log2 = -length_ * std::log2(shrink_);
      for (Slot q : kSlots) log2 -= bin[q] * std::log2(tilt_[q]);
      result.tally.exponents.push_back(static_cast<int32_t>(log2));
      scales.push_back(std::exp2(log2 - result.tally.exponents.back()));
    });
    steps_ = 0;
    for (int i = 0; i < kMeasuredBatches; ++i) {
      batch_.assign(cells_per_length_, 0);
      const double start = ThreadSeconds();
      Tally::Batch& batch = result.tally.batches.emplace_back();
      batch.tours = RunFor((seconds - result.cpu_seconds) / (kMeasuredBatches - i));
      result.cpu_seconds += ThreadSeconds() - start;
      layout.ForEach([&](int64_t index, const Counts& bin) {
        int64_t cell = 0;
        for (Slot q : kSlots) cell += bin[q] * strides_[q];
        batch.sums.push_back(batch_[cell] * scales[index]);
      });
    }
    result.steps = steps_;
    return result;
  }

 private:
  static constexpr int kSpacing = kWalk == Walk::kTrail ? 2 : 1;

  struct Cell {
    double weight = 0;
    double effective_samples = 0;
  };

  // Factors that keep the weights of long walks within a double. They cancel within a bin.
  void ChooseScales() {
    constexpr std::array kGrowth = {0.0, 1.0, 2.64, 4.68, 6.77};
    const Weights& fixed = model_.fixed_weights();
    const double bulk = kGrowth[kDirections / 2];
    const double inside = kGrowth[model_.interface_dimension()];
    shrink_ = 1 / std::max(bulk, inside * fixed.interface);
    if (model_.role(Slot::kBelow) == Role::kBinned) tilt_.below = 1 / (shrink_ * bulk);
    if (model_.role(Slot::kInterface) == Role::kBinned) {
      tilt_.interface = std::sqrt(bulk / inside);
    }
    factors_ = {shrink_ * fixed.below * tilt_.below, shrink_ * fixed.interface * tilt_.interface,
                shrink_};
    cell_steps_ = {strides_.below, strides_.interface, 0};
  }

  // Lehmer's generator: as quick as any, and good enough for a baseline.
  uint64_t Random() { return static_cast<uint64_t>((random_state_ *= 0xda942042e4dd58b5) >> 64); }

  // Lists the directions in which a walk can go on, and returns their number.
  int FindOpen(int64_t site, std::array<int, kDirections>& open) const {
    int atmosphere = 0;
#pragma GCC unroll 8
    for (int d = 0; d < kDirections; ++d) {
      open[atmosphere] = d;
      atmosphere += !sites_.Taken(site + offsets_[d]);
    }
    return atmosphere;
  }

  // `across` holds the coordinates across the interface, 16 bits each.
  void Grow(int n, int64_t site, int64_t across, int64_t row, double weight, int last_branch) {
    ++steps_;
    // Contacts decide the bin. A walk that counts none looks around only if it survives.
    std::array<int, kDirections> open;
    int atmosphere = 0;
    if constexpr (kWalk != Walk::kPlain) {
      atmosphere = FindOpen(site, open);
      const int touched = kDirections - atmosphere - (n > 0) - (across == 0) * steps_into_wall_;
      row += strides_.contacts * (kWalk == Walk::kTrail ? touched > 0 : touched);
    }
    const int64_t place = row + strides_.height * std::max(across, across * reflect_);
    Cell& cell = cells_[n * cells_per_length_ + place];
    cell.weight += weight;
    cell.effective_samples += 1 - last_branch * reciprocals_[n];
    if (n == length_) batch_[place] += weight;
    if (n == reach_) return;

    // The ratio of the walk's weight to its target, kept as a fraction to spare a division.
    const int tours_missed = n / kLengthsPerTour;
    const double tours = tours_ - tours_missed;
    const double numerator = weight * tours * tours;
    const double denominator = cell.weight * cell.effective_samples;
    const double draw = 0x1p-53 * static_cast<double>(static_cast<int64_t>(Random() >> 11));
    if (numerator <= draw * denominator) return;
    weight = std::max(weight, denominator / (tours * tours));
    if constexpr (kWalk == Walk::kPlain) atmosphere = FindOpen(site, open);
    if (atmosphere == 0) return;
    int copies = 1;
#pragma GCC unroll 8
    for (int k = 2; k < kDirections; ++k) copies += numerator >= k * denominator;
    copies = std::min(copies, atmosphere);
    weight *= atmosphere * reciprocals_[copies];

    int64_t slot = 0;
    if constexpr (kWalk != Walk::kTrail) slot = sites_.Take(site);
    for (int copy = 0; copy < copies; ++copy) {
      const int pick = static_cast<int>((Random() >> 32) * atmosphere >> 32);
      const int d = std::exchange(open[pick], open[atmosphere - 1]);
      --atmosphere;
      const int64_t next = across + rises_[d];
      const int side = 2 - (next == 0) - 2 * (sided_ & (next < 0));
      if constexpr (kWalk == Walk::kTrail) slot = sites_.Take(site + offsets_[d]);
      Grow(n + 1, site + kSpacing * offsets_[d], next, row + cell_steps_[side],
           weight * factors_[side], copy == 0 ? last_branch : n);
      if constexpr (kWalk == Walk::kTrail) sites_.Release(slot);
    }
    if constexpr (kWalk != Walk::kTrail) sites_.Release(slot);
  }

  const Model model_;
  const int length_;
  Sites sites_;
  __uint128_t random_state_;
  std::array<int64_t, kDirections> offsets_ = {};
  std::array<int64_t, kDirections> rises_ = {};
  int steps_into_wall_ = 0;  // from a site of the interface
  bool sided_;
  int reflect_;  // below the interface, the height is the distance times this

  PerSlot<int64_t> strides_;
  int64_t cells_per_length_ = 1;
  std::vector<Cell> cells_;
  std::vector<double> batch_;
  std::vector<double> reciprocals_ = {0};

  double shrink_ = 1;
  Weights tilt_ = kUnitWeights;
  // For a step that ends below the interface, in it, or above.
  std::array<double, 3> factors_ = {};
  std::array<int64_t, 3> cell_steps_ = {};

  double tours_ = 0;
  uint64_t steps_ = 0;
  int reach_ = 0;
};

template <typename Sites, int kDirections, Walk kWalk>
Measurement RunOn(const Model& model, int length, double warm_up_seconds, double seconds,
                  uint64_t seed) {
  Textbook<Sites, kDirections, kWalk> textbook(model, length, seed);
  // The first tours to reach each length are the slowest and the noisiest.
  for (uint64_t tours = 0; tours < static_cast<uint64_t>(length) / kLengthsPerTour + 2;) {
    tours += textbook.RunFor(0.1);
  }
  textbook.RunFor(warm_up_seconds);
  return textbook.Measure(seconds);
}

using Runner = Measurement (*)(const Model&, int, double, double, uint64_t);

template <int kDirections>
Runner RunnerOnGrid(const Model& model) {
  if (model.trails()) return RunOn<ByteGrid, kDirections, Walk::kTrail>;
  if (model.counts(Slot::kContacts)) return RunOn<ByteGrid, kDirections, Walk::kWithContacts>;
  return RunOn<ByteGrid, kDirections, Walk::kPlain>;
}

Runner RunnerFor(const Model& model) {
  const int directions = model.lattice().directions();
  if (model.dimension() > 2 && !model.is_polymer()) {
    return directions == 6 ? RunOn<HashedSites, 6, Walk::kPlain>
                           : RunOn<HashedSites, 8, Walk::kPlain>;
  }
  PERMEA_CHECK(!model.lattice().alternates && (directions == 4 || directions == 6));
  return directions == 4 ? RunnerOnGrid<4>(model) : RunnerOnGrid<6>(model);
}

}  // namespace

Measurement RunTextbook(const Model& model, int length, double warm_up_seconds, double seconds,
                        uint64_t seed) {
  return RunnerFor(model)(model, length, warm_up_seconds, seconds, seed);
}

}  // namespace permea
