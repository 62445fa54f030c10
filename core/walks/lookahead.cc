#include "core/walks/lookahead.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>

namespace permea {
namespace {

constexpr int kStretches = 8;
// Even and odd steps are learned apart, since they differ on the honeycomb lattice.
constexpr int kParities = 2;
// A band is this many times narrower than its distance from the interface or the ceiling.
constexpr int kNarrowness = 5;
// The mean over all cells counts as this many samples in each.
constexpr double kPriorSamples = 16;
constexpr double kTinyGain = 1e-30;

// The last band has one layer, unless it is the only one.
std::vector<int> FloorsOfBands(const WalkEnsemble& ensemble) {
  const int highest = ensemble.HighestLayer();
  std::vector<int> floors = {ensemble.LowestLayer()};
  while (!ensemble.model.is_in_bulk() && floors.back() < highest) {
    const int floor = floors.back();
    const int room = highest - floor;
    const int distance = std::min(std::abs(floor), highest < ensemble.length ? room : highest);
    floors.push_back(floor + std::clamp(distance / kNarrowness, 1, room));
  }
  return floors;
}

}  // namespace

Lookahead::Lookahead(WalkEnsemble ensemble)
    : ensemble_(std::move(ensemble)),
      lowest_(ensemble_.LowestLayer()),
      highest_(ensemble_.HighestLayer()),
      floors_(FloorsOfBands(ensemble_)) {
  for (int band = 0; band < bands(); ++band) {
    const int width = (band + 1 < bands() ? floors_[band + 1] : highest_ + 1) - floors_[band];
    for (int i = 0; i < width; ++i) {
      places_.push_back({band, static_cast<float>(i) / static_cast<float>(width)});
    }
  }
  observed_.resize(kStretches * bands() * kParities * kRises);
  log_values_.resize((ensemble_.length + 1) * (bands() + 1) * kRises);
  Update();
}

int64_t Lookahead::BytesFor(const WalkEnsemble& ensemble) {
  const int64_t bands = std::ssize(FloorsOfBands(ensemble)) + 1;
  return (ensemble.length + 1) * (bands * kRises * sizeof(float) + 2 * sizeof(Place)) +
         kStretches * bands * kParities * kRises * sizeof(Observed);
}

int Lookahead::CellOf(int steps, int band, int rise) const {
  const int stretch = steps * kStretches / ensemble_.length;
  const int parity = ensemble_.model.lattice().alternates ? steps % kParities : 0;
  return ((stretch * bands() + band) * kParities + parity) * kRises + rise;
}

void Lookahead::Observe(int steps, int layer, int rise, double weight, const ByRise& gains) {
  Observed& cell = observed_[CellOf(steps, BandOf(layer), rise)];
  cell.weight += weight;
  for (int next = 0; next < kRises; ++next) cell.gains[next] += weight * gains[next];
}

std::vector<Lookahead::ByRise> Lookahead::MeanGains() const {
  std::array<Observed, kParities * kRises> totals;
  totals.fill({kTinyGain, {kTinyGain, kTinyGain, kTinyGain}});
  for (size_t cell = 0; cell < observed_.size(); ++cell) {
    Observed& total = totals[cell % totals.size()];
    total.weight += observed_[cell].weight;
    for (int next = 0; next < kRises; ++next) total.gains[next] += observed_[cell].gains[next];
  }
  std::vector<ByRise> means(observed_.size());
  for (size_t cell = 0; cell < observed_.size(); ++cell) {
    const Observed& total = totals[cell % totals.size()];
    for (int next = 0; next < kRises; ++next) {
      const double prior = total.gains[next] / total.weight;
      means[cell][next] = (observed_[cell].gains[next] + kPriorSamples * prior) /
                          (observed_[cell].weight + kPriorSamples);
    }
  }
  return means;
}

void Lookahead::Update() {
  if (ensemble_.model.is_in_bulk()) return;
  const auto values_at = [&](int steps, int band) {
    return &log_values_[(steps * (bands() + 1) + band) * kRises];
  };
  for (int band = 0; band < bands(); ++band) {
    std::fill_n(values_at(ensemble_.length, band), kRises,
                ensemble_.LogWeightOfEnd(floors_[band], kLogOfForbidden));
  }
  const std::vector<ByRise> gains = MeanGains();
  for (int steps = ensemble_.length - 1; steps >= 0; --steps) {
    const bool polar = ensemble_.model.sequence().IsPolar(steps + 1);
    ByRise sides;
    for (int side = -1; side <= 1; ++side) {
      sides[side + 1] = ensemble_.LogWeightOfStep({side, false, polar}, kLogOfForbidden);
    }
    // Taking this away keeps the values near the interface small, and so precise.
    const double offset = LogValue(steps + 1, 0, 1);
    for (int band = 0; band < bands(); ++band) {
      ByRise ahead;
      for (int next = 0; next < kRises; ++next) {
        const int layer = floors_[band] + next - 1;
        const bool allowed = layer >= lowest_ && layer <= highest_;
        ahead[next] =
            allowed ? sides[SideOf(layer) + 1] + LogValue(steps + 1, layer, next) : -INFINITY;
      }
      const double best = std::ranges::max(ahead);
      for (double& value : ahead) value = std::exp(value - best);
      for (int rise = 0; rise < kRises; ++rise) {
        const ByRise& gain = gains[CellOf(steps, band, rise)];
        const double sum = gain[0] * ahead[0] + gain[1] * ahead[1] + gain[2] * ahead[2];
        values_at(steps, band)[rise] = static_cast<float>(best - offset + std::log(sum));
      }
    }
  }
}

}  // namespace permea
