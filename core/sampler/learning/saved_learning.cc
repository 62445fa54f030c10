#include "core/sampler/learning/saved_learning.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/model/bin_layout.h"
#include "core/sampler/guide/bytes.h"
#include "core/sampler/kernel/promise_sums.h"

namespace permea {
namespace {

uint32_t VersionWith(const Promises& promises) { return promises.empty() ? 1 : 2; }

bool ConsumeTasks(absl::string_view& bytes, const Plan& plan, const LearningRound& round,
                  LearningProgress& progress) {
  std::array<uint32_t, 1> tasks;
  if (!Consume(bytes, tasks) || tasks[0] == 0 || std::cmp_greater(tasks[0], round.tasks)) {
    return false;
  }
  progress.finished_tasks = tasks[0];
  std::vector<size_t> sizes;
  for (int length : round.knots) sizes.push_back(BinLayout(plan.model, length).size());
  sizes.push_back(PromiseSumCount(progress.promises));
  for (size_t size : sizes) {
    if (bytes.size() < size * sizeof(double)) return false;
    std::vector<double>& sums = progress.samples.emplace_back(size);
    const auto negative = [](double sum) { return sum < 0; };
    if (!Consume(bytes, sums, 1e40) || std::ranges::any_of(sums, negative)) return false;
  }
  return true;
}

}  // namespace

Plan AsBegun(Plan plan, absl::string_view saved) {
  std::array<uint32_t, 1> version;
  if (Consume(saved, version) && version[0] == VersionWith({}) && !plan.model.is_polymer()) {
    plan.edition = Edition::kFirst;
  }
  return plan;
}

std::string SaveLearning(const LearningProgress& progress, absl::Span<const Demand> demands) {
  std::string bytes;
  Append(
      std::array{VersionWith(progress.promises), static_cast<uint32_t>(progress.finished_rounds)},
      bytes);
  for (const Demand& demand : demands) {
    for (const Demand::Knot& knot : demand.knots()) {
      Append(knot.log_z, bytes);
      Append(knot.log_share, bytes);
    }
  }
  Append(progress.promises, bytes);
  if (progress.finished_tasks > 0) Append(std::array{progress.finished_tasks}, bytes);
  for (const std::vector<double>& sums : progress.samples) Append(sums, bytes);
  return bytes;
}

absl::StatusOr<LearningProgress> RestoreLearning(absl::string_view saved, const Plan& plan,
                                                 absl::Span<const LearningRound> rounds,
                                                 absl::Span<Demand> demands) {
  LearningProgress progress = {.promises = FirstPromises(plan)};
  std::array<uint32_t, 2> header;
  if (!Consume(saved, header) || header[0] != VersionWith(progress.promises) ||
      header[1] > rounds.size()) {
    return UnreadableGuide();
  }
  const size_t finished_rounds = header[1];
  for (Demand& demand : demands) {
    std::vector<Demand::Knot> knots;
    for (int length :
         finished_rounds > 0 ? rounds[finished_rounds - 1].knots : std::vector<int>()) {
      const std::vector<float> blank(demand.grid_size());
      Demand::Knot& knot = knots.emplace_back(Demand::Knot{length, blank, blank});
      if (!Consume(saved, knot.log_z) || !Consume(saved, knot.log_share)) return UnreadableGuide();
    }
    demand.set_knots(std::move(knots));
  }
  progress.finished_rounds = finished_rounds;
  if (!Consume(saved, progress.promises)) return UnreadableGuide();
  if (!saved.empty() && finished_rounds < rounds.size() &&
      !ConsumeTasks(saved, plan, rounds[finished_rounds], progress)) {
    return UnreadableGuide();
  }
  if (!saved.empty()) return UnreadableGuide();
  return progress;
}

}  // namespace permea
