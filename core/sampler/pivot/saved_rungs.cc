#include "core/sampler/pivot/saved_rungs.h"

#include <algorithm>
#include <array>

#include "core/sampler/guide/bytes.h"
#include "core/sampler/pivot/packed_walk.h"

namespace permea {
namespace {

// The versions below it are those of flatPERM's guides.
constexpr int32_t kVersion = 1000;
// These bounds are beyond any job, and small enough to compute with.
constexpr double kMostSweeps = 1e15;
constexpr double kLargestInteger = 1 << 30;

template <typename Values>
bool ConsumeCounts(absl::string_view& bytes, Values& values, double bound) {
  return Consume(bytes, values, bound) &&
         std::ranges::all_of(values, [](auto value) { return value >= 0; });
}

void AppendRung(const Rung& rung, std::string& bytes) {
  int32_t walks = 0;
  int32_t runs = 0;
  for (const Rung::Chain& chain : rung.chains) {
    walks += !chain.state.walk.empty();
    runs += chain.has_run;
  }
  Append(
      std::array<int32_t, 6>{rung.length, rung.stage, rung.round, rung.weights.centre, walks, runs},
      bytes);
  Append(std::array{rung.sweeps, rung.spent, rung.reach.low, rung.reach.high, rung.proven.low,
                    rung.proven.high},
         bytes);
  Append(rung.weights.importance, bytes);
  for (const auto* sums : {&rung.samples, &rung.round_trips, &rung.fewest_round_trips}) {
    if (runs > 0) Append(*sums, bytes);
  }
  for (int32_t i = 0; i < std::ssize(rung.chains); ++i) {
    const Rung::Chain& chain = rung.chains[i];
    if (chain.state.walk.empty()) continue;
    Append(std::array<int32_t, 3>{i, chain.has_run, chain.state.farthest}, bytes);
    bytes += chain.state.walk;
  }
}

bool ConsumeChain(absl::string_view& bytes, const Turns& choices, Rung& rung) {
  std::array<int32_t, 3> head;
  const size_t size = PackedBytes(choices, rung.length);
  if (!ConsumeCounts(bytes, head, kLargestInteger) || bytes.size() < size) return false;
  const auto [number, has_run, farthest] = head;
  if (number >= std::ssize(rung.chains) || farthest >= std::ssize(rung.samples)) return false;
  const absl::string_view walk = bytes.substr(0, size);
  bytes.remove_prefix(size);
  rung.chains[number] = {{std::string(walk), farthest}, has_run != 0};
  return std::ranges::max(Unpack(choices, rung.length, walk)) < choices.count();
}

// `head` has been read. `rung` is a fresh one of that length.
bool ConsumeRung(absl::string_view& bytes, const std::array<int32_t, 6>& head, const Turns& choices,
                 Rung& rung) {
  const auto [length, stage, round, centre, walks, runs] = head;
  std::array<double, 6> numbers;
  if (stage > Rung::kReady || round < 1 || centre >= std::ssize(rung.samples) - 1 ||
      !Consume(bytes, numbers, kMostSweeps) ||
      !ConsumeCounts(bytes, rung.weights.importance, kLargestInteger)) {
    return false;
  }
  rung.stage = static_cast<Rung::Stage>(stage);
  rung.round = round;
  rung.weights.centre = centre;
  rung.sweeps = numbers[0];
  rung.spent = numbers[1];
  rung.reach = {numbers[2], numbers[3]};
  rung.proven = {numbers[4], numbers[5]};
  const auto is_reach = [](const WeightRange& tilts) {
    constexpr double kBeyondAnyTilt = 14;
    return tilts.low > -kBeyondAnyTilt && tilts.low <= 0 && tilts.high >= 0 &&
           tilts.high < kBeyondAnyTilt;
  };
  bool possible =
      rung.sweeps >= 1 && rung.spent >= 0 && is_reach(rung.reach) && is_reach(rung.proven);
  if (runs > 0) rung.fewest_round_trips = rung.samples;
  for (auto* sums : {&rung.samples, &rung.round_trips, &rung.fewest_round_trips}) {
    possible = possible && (runs == 0 || ConsumeCounts(bytes, *sums, kMostSweeps));
  }
  for (int i = 0; possible && i < walks; ++i) possible = ConsumeChain(bytes, choices, rung);
  return possible && runs == std::ranges::count(rung.chains, true, &Rung::Chain::has_run) &&
         (runs == 0 || std::ranges::max(rung.samples) > 0);
}

}  // namespace

std::string SaveRungs(const std::vector<Rung>& rungs) {
  std::string bytes;
  Append(std::array{kVersion, static_cast<int32_t>(rungs.size())}, bytes);
  for (const Rung& rung : rungs) AppendRung(rung, bytes);
  return bytes;
}

absl::StatusOr<std::vector<Rung>> RestoreRungs(const Plan& plan, absl::string_view saved) {
  std::vector<Rung> rungs;
  for (size_t i = 0; i < plan.kept_lengths.size(); ++i) rungs.emplace_back(plan, i);
  if (saved.empty()) return rungs;

  const Turns choices(plan.model.dimension());
  std::array<int32_t, 2> header;
  if (!Consume(saved, header) || header[0] != kVersion) return UnreadableGuide();
  int32_t shorter = 0;
  for (int i = 0; i < header[1]; ++i) {
    std::array<int32_t, 6> head;
    if (!ConsumeCounts(saved, head, kLargestInteger) || head[0] <= shorter ||
        head[0] > plan.length) {
      return UnreadableGuide();
    }
    shorter = head[0];
    const auto kept = std::ranges::find(rungs, head[0], &Rung::length);
    Plan alone = plan;
    alone.kept_lengths = {head[0]};
    Rung unused(alone, 0);
    if (!ConsumeRung(saved, head, choices, kept != rungs.end() ? *kept : unused)) {
      return UnreadableGuide();
    }
  }
  if (!saved.empty()) return UnreadableGuide();
  return rungs;
}

}  // namespace permea
