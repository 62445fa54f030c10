#include "tests/benchmarks/critical/bank.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <random>
#include <set>

#include "absl/strings/str_format.h"
#include "core/analysis/critical.h"
#include "core/directed/limit.h"
#include "tests/benchmarks/critical/noisy_counts.h"

namespace permea {
namespace {

class Dice {
 public:
  explicit Dice(uint64_t seed) : random_(seed) {}
  double Uniform() { return std::ldexp(random_() >> 11, -53); }
  double Between(double low, double high) { return low * std::pow(high / low, Uniform()); }
  template <typename T>
  T OneOf(const std::vector<T>& choices) {
    return choices[random_() % choices.size()];
  }

  // Returns one of the values at which phases meet, one beside it, or any other.
  double HeldWeight(const std::vector<double>& special, double low, double high) {
    const double kind = Uniform();
    const double value = OneOf(special);
    if (kind < 0.35 || (kind < 0.6 && value == 0)) return value;
    if (kind >= 0.6) return Rounded(Between(low, high));
    const double offset = Between(0.02, 0.2);
    return Rounded(value * (1 + OneOf<int>({-1, 1}) * offset));
  }
  static double Rounded(double weight) { return std::round(1000 * weight) / 1000; }

 private:
  std::mt19937_64 random_;
};

Phase PhaseAt(const Weights& weights) { return DirectedPhasesAt({weights}).phase; }

// Returns the transitions from 0.1 to 20, ascending.
std::vector<double> TransitionsAlong(const Path& path) {
  std::vector<double> transitions;
  const auto phase = [&](double weight) { return PhaseAt(path.WeightsAt(weight)); };
  constexpr double kStep = 1.001;
  for (double start = 0.1; start < 20; start *= kStep) {
    double low = start;
    double high = start * kStep;
    if (phase(low) == phase(high)) continue;
    while (high - low > 1e-13 * high) {
      const double middle = (low + high) / 2;
      (phase(middle) == phase(low) ? low : high) = middle;
    }
    transitions.push_back(low);
  }
  return transitions;
}

bool IsNearAMeeting(const Weights& centre) {
  std::set<Phase> phases;
  for (double b : {0.9, 1.0, 1.1}) {
    for (double w : {0.9, 1.0, 1.1}) {
      for (double y : {0.9, 1.0, 1.1}) {
        phases.insert(PhaseAt({b * centre.below, w * centre.interface, y * centre.height}));
      }
    }
  }
  return phases.size() > 2;
}

std::optional<BankLine> DrawLine(Slot along, Dice& dice) {
  const Weights held = {dice.HeldWeight({0, 0, 1}, 0.2, 4), dice.HeldWeight({1, 2}, 0.4, 8),
                        dice.HeldWeight({1}, 0.4, 4)};
  BankLine line = {Path::AlongWeight(along, held)};
  const std::vector<double> transitions = TransitionsAlong(line.path);
  if (transitions.empty()) return std::nullopt;
  const double truth = line.critical_weight = dice.OneOf(transitions);
  auto& [low, high] = line.range;
  low = truth / dice.Between(1.2, 2);
  high = truth * dice.Between(1.2, 2);
  for (double other : transitions) {
    if (other < truth) low = std::max(low, std::lerp(truth, other, 0.8));
    if (other > truth) high = std::min(high, std::lerp(truth, other, 0.8));
  }
  line.range = {Dice::Rounded(low), Dice::Rounded(high)};
  if (low > truth / 1.03 || high < truth * 1.03) return std::nullopt;

  const auto density = [&](double weight) {
    return DirectedLimitAt({line.path.WeightsAt(weight)}).fields[DensityField(along)];
  };
  line.jump = density(truth * (1 + 1e-10)) - density(truth * (1 - 1e-10));
  line.first_order = line.jump > 1e-4;
  line.near_a_meeting = IsNearAMeeting(line.path.WeightsAt(truth));
  return line;
}

}  // namespace

std::string BankLine::Title() const {
  std::string title = absl::StrFormat("--length %d", longest);
  for (Slot q : {Slot::kBelow, Slot::kInterface, Slot::kHeight}) {
    absl::StrAppendFormat(&title, " -%s %g", kUsualQuantities[q]->weight,
                          q == path.slot ? range.low : path.held[q]);
    if (q == path.slot) absl::StrAppendFormat(&title, ":%g", range.high);
  }
  if (noise > 0) absl::StrAppendFormat(&title, ", noise %g", noise);
  return title;
}

Slice BankLine::MakeSlice() const {
  std::vector<int> kept(longest);
  std::iota(kept.begin(), kept.end(), 1);
  const std::vector<int> lengths = *AnalysedLengths({}, kept);
  if (noise == 0) return DirectedSlice(path, lengths);
  return NoisyDirectedSlice(path, critical_weight, lengths, noise, seed);
}

std::vector<BankLine> MakeBank(int count, uint64_t seed) {
  Dice dice(seed);
  std::vector<BankLine> bank;
  while (std::ssize(bank) < count) {
    std::optional<BankLine> line = DrawLine(kSlots[bank.size() % 3], dice);
    if (!line.has_value()) continue;
    line->noise = dice.OneOf<double>({0, 0, 1e-3, 5e-3});
    line->longest = dice.OneOf<int>({128, 200, 256, 512, line->noise > 0 ? 384 : 1024});
    line->seed = seed << 32 | bank.size();
    bank.push_back(*line);
  }
  return bank;
}

}  // namespace permea
