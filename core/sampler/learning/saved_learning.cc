#include "core/sampler/learning/saved_learning.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <utility>

#include "core/model/bin_layout.h"
#include "core/sampler/kernel/promise_sums.h"

namespace permea {
namespace {

static_assert(std::endian::native == std::endian::little);

uint32_t VersionWith(const Promises& promises) { return promises.empty() ? 1 : 2; }

template <typename Values>
void Append(const Values& values, std::string& bytes) {
  bytes.append(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(values[0]));
}

template <typename Values>
bool Consume(absl::string_view& bytes, Values& values, double bound = 4e6) {
  const size_t size = values.size() * sizeof(values[0]);
  if (bytes.size() < size) return false;
  if (size == 0) return true;
  std::memcpy(values.data(), bytes.data(), size);
  bytes.remove_prefix(size);
  return std::all_of(values.begin(), values.end(),
                     [bound](double value) { return std::abs(value) < bound; });
}

bool ConsumeTasks(absl::string_view& bytes, const Plan& plan, const LearningRound& round,
                  LearningProgress& progress) {
  std::array<uint32_t, 1> tasks;
  if (!Consume(bytes, tasks) || tasks[0] == 0 || std::cmp_greater(tasks[0], round.tasks)) {
    return false;
  }
  progress.finished_tasks = tasks[0];
  std::vector<size_t> sizes;
  for (int length : round.knots) sizes.push_back(BinLayout(plan.model, length).size());
  sizes.push_back(PromiseSumCount(plan));
  for (size_t size : sizes) {
    if (bytes.size() < size * sizeof(double)) return false;
    std::vector<double>& sums = progress.samples.emplace_back(size);
    const auto negative = [](double sum) { return sum < 0; };
    if (!Consume(bytes, sums, 1e40) || std::ranges::any_of(sums, negative)) return false;
  }
  return true;
}

absl::Status Unreadable() {
  return absl::DataLossError(
      "the job's saved guide is damaged or of another version, so the job cannot go on; its "
      "samples still count, and a new job with another seed adds to them");
}

}  // namespace

bool IsOfFirstEdition(absl::string_view saved) {
  std::array<uint32_t, 1> version;
  return Consume(saved, version) && version[0] == VersionWith({});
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
    return Unreadable();
  }
  const size_t finished_rounds = header[1];
  for (Demand& demand : demands) {
    std::vector<Demand::Knot> knots;
    for (int length :
         finished_rounds > 0 ? rounds[finished_rounds - 1].knots : std::vector<int>()) {
      const std::vector<float> blank(demand.grid_size());
      Demand::Knot& knot = knots.emplace_back(Demand::Knot{length, blank, blank});
      if (!Consume(saved, knot.log_z) || !Consume(saved, knot.log_share)) return Unreadable();
    }
    demand.set_knots(std::move(knots));
  }
  progress.finished_rounds = finished_rounds;
  if (!Consume(saved, progress.promises)) return Unreadable();
  if (!saved.empty() && finished_rounds < rounds.size() &&
      !ConsumeTasks(saved, plan, rounds[finished_rounds], progress)) {
    return Unreadable();
  }
  if (!saved.empty()) return Unreadable();
  return progress;
}

}  // namespace permea
