#include "tests/benchmarks/sampler/textbook.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <utility>
#include <vector>

#include "core/model/bin_layout.h"

namespace permea {
namespace {

constexpr int kLengthsPerTour = 10;

// A byte for each site of the square lattice within reach.
class ByteGrid {
 public:
  static constexpr int kDirections = 4;

  explicit ByteGrid(int length) : width_(2 * length + 3), cells_(width_ * width_) {}

  int64_t origin() const { return width_ * width_ / 2; }
  int64_t stride(int axis) const { return axis == 0 ? 1 : width_; }
  bool Taken(int64_t site) const { return cells_[site] == Cell::kTaken; }
  int64_t Take(int64_t site) {
    cells_[site] = Cell::kTaken;
    return site;
  }
  void Release(int64_t slot) { cells_[slot] = Cell::kFree; }

 private:
  enum class Cell : uint8_t { kFree, kTaken };
  int64_t width_;
  std::vector<Cell> cells_;
};

// A sparse hash table, where a grid would not fit. Sites leave in the reverse order of arriving.
template <int Dimension>
class HashedSites {
 public:
  static constexpr int kDirections = 2 * Dimension;

  explicit HashedSites(int length)
      : slots_(std::bit_ceil(32u * length)), shift_(std::countl_zero(slots_.size() - 1)) {}

  int64_t origin() const { return int64_t{1} << 62; }
  int64_t stride(int axis) const { return int64_t{1} << 15 * axis; }
  bool Taken(int64_t site) const { return slots_[Find(site)] != 0; }
  int64_t Take(int64_t site) {
    const int64_t slot = Find(site);
    slots_[slot] = site;
    return slot;
  }
  void Release(int64_t slot) { slots_[slot] = 0; }

 private:
  int64_t Find(int64_t site) const {
    size_t slot = site * 0x9e3779b97f4a7c15 >> shift_;
    while (std::min<uint64_t>(slots_[slot], slots_[slot] ^ site) != 0) {
      slot = (slot + 1) & (slots_.size() - 1);
    }
    return static_cast<int64_t>(slot);
  }

  std::vector<int64_t> slots_;
  int shift_;
};

template <typename Sites>
class Textbook {
 public:
  Textbook(const Model& model, int length, uint64_t seed)
      : model_(model),
        length_(length),
        sites_(length),
        random_state_((__uint128_t{seed} << 64 | 1) * 0x9e3779b97f4a7c15) {
    const std::vector<Slot> axes = model.WithRole(Role::kBinned);
    strides_[axes.back()] = 1;
    if (axes.size() == 2) strides_[axes.front()] = length + 1;
    cells_per_length_ = (length + 1) * (axes.size() == 2 ? length + 1 : 1);
    cells_.resize((length + 1) * cells_per_length_);
    batch_.resize(cells_per_length_);
    for (int d = 0; d < Sites::kDirections; ++d) {
      const int sign = d % 2 == 0 ? 1 : -1;
      const int transverse_axis = d / 2 - model.interface_dimension();
      offsets_[d] = sign * sites_.stride(d / 2);
      if (transverse_axis >= 0) rises_[d] = sign * (int64_t{1} << 16 * transverse_axis);
    }
    sided_ = model.interface_dimension() == model.dimension() - 1;
    reflect_ = -HeightOf(model.height_rule(), -1);
    for (int n = 1; n <= length + Sites::kDirections; ++n) reciprocals_.push_back(1.0 / n);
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
        const int64_t cell = bin.below * strides_.below + bin.interface * strides_.interface +
                             bin.height * strides_.height;
        batch.sums.push_back(batch_[cell] * scales[index]);
      });
    }
    result.steps = steps_;
    return result;
  }

 private:
  struct Cell {
    double weight = 0;
    double effective_samples = 0;
  };

  // Factors that keep the weights of long walks within a double. They cancel within a bin.
  void ChooseScales() {
    constexpr std::array kGrowth = {0.0, 1.0, 2.64, 4.68, 6.77};
    const Weights& fixed = model_.fixed_weights();
    const double bulk = kGrowth[model_.dimension()];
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

  // `across` holds the coordinates across the interface, 16 bits each.
  void Grow(int n, int64_t site, int64_t across, int64_t row, double weight, int last_branch) {
    ++steps_;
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
    std::array<int, Sites::kDirections> open;
    int atmosphere = 0;
#pragma GCC unroll 8
    for (int d = 0; d < Sites::kDirections; ++d) {
      open[atmosphere] = d;
      atmosphere += !sites_.Taken(site + offsets_[d]);
    }
    if (atmosphere == 0) return;
    int copies = 1;
#pragma GCC unroll 8
    for (int k = 2; k < Sites::kDirections; ++k) copies += numerator >= k * denominator;
    copies = std::min(copies, atmosphere);
    weight *= atmosphere * reciprocals_[copies];

    const int64_t slot = sites_.Take(site);
    for (int copy = 0; copy < copies; ++copy) {
      const int pick = static_cast<int>((Random() >> 32) * atmosphere >> 32);
      const int d = std::exchange(open[pick], open[atmosphere - 1]);
      --atmosphere;
      const int64_t next = across + rises_[d];
      const int side = 2 - (next == 0) - 2 * (sided_ & (next < 0));
      Grow(n + 1, site + offsets_[d], next, row + cell_steps_[side], weight * factors_[side],
           copy == 0 ? last_branch : n);
    }
    sites_.Release(slot);
  }

  const Model model_;
  const int length_;
  Sites sites_;
  __uint128_t random_state_;
  std::array<int64_t, Sites::kDirections> offsets_ = {};
  std::array<int64_t, Sites::kDirections> rises_ = {};
  bool sided_;
  int reflect_;  // below the interface, the height is the distance times this

  PerSlot<int64_t> strides_;
  int64_t cells_per_length_;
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

template <typename Sites>
Measurement RunOn(const Model& model, int length, double warm_up_seconds, double seconds,
                  uint64_t seed) {
  Textbook<Sites> textbook(model, length, seed);
  // The first tours to reach each length are the slowest and the noisiest.
  for (uint64_t tours = 0; tours < static_cast<uint64_t>(length) / kLengthsPerTour + 2;) {
    tours += textbook.RunFor(0.1);
  }
  textbook.RunFor(warm_up_seconds);
  return textbook.Measure(seconds);
}

}  // namespace

Measurement RunTextbook(const Model& model, int length, double warm_up_seconds, double seconds,
                        uint64_t seed) {
  const auto run = std::array{RunOn<ByteGrid>, RunOn<HashedSites<3>>,
                              RunOn<HashedSites<4>>}[model.dimension() - 2];
  return run(model, length, warm_up_seconds, seconds, seed);
}

}  // namespace permea
