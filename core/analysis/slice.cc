#include "core/analysis/slice.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/directed/finite.h"

namespace permea {
namespace {

absl::Status Stopped() { return absl::CancelledError("the analysis was stopped"); }

struct HistogramReader {
  absl::StatusOr<Slice::Answers> operator()(const std::vector<double>& weights,
                                            const StopFlag& stop) const {
    Slice::Answers answers;
    for (const Reweighter& reweighter : reweighters) {
      std::optional<GridScan> scan = ScanOf(reweighter, weights);
      answers.emplace_back();
      for (double weight : weights) {
        if (stop.load(std::memory_order_relaxed)) return Stopped();
        answers.back().push_back(scan ? scan->NextWithReplicates()
                                      : reweighter.ReplicatesAt(path.WeightsAt(weight)));
      }
    }
    return answers;
  }

  // Returns the quicker way, if only one of the model's weights varies.
  std::optional<GridScan> ScanOf(const Reweighter& reweighter,
                                 const std::vector<double>& weights) const {
    WeightGrid grid = GridAt(path.held);
    grid[path.slot].clear();
    for (double weight : weights) {
      Weights point = path.WeightsAt(weight);
      grid[path.slot].push_back(std::exchange(point[path.slot], path.held[path.slot]));
      if (point != path.held) return std::nullopt;
    }
    return GridScan(reweighter, std::move(grid));
  }

  Path path;
  std::vector<Reweighter> reweighters;
};

struct DirectedReader {
  absl::StatusOr<Slice::Answers> operator()(const std::vector<double>& weights,
                                            const StopFlag& stop) const {
    Slice::Answers answers(lengths.size());
    for (double weight : weights) {
      const DirectedWeights point = {path.WeightsAt(weight), path.AboveAt(weight)};
      const std::optional<std::vector<Fields>> fields = DirectedFields(point, lengths, stop);
      if (!fields.has_value()) return Stopped();
      for (size_t i = 0; i < lengths.size(); ++i) {
        ReplicatedAnswer& exact = answers[i].emplace_back();
        exact.answer = {.weights = point.weights, .value = (*fields)[i]};
        exact.replicates.fill((*fields)[i]);
      }
    }
    return answers;
  }

  Path path;
  std::vector<int> lengths;
};

}  // namespace

absl::Status CheckSliceWeight(const Model& model, Slot along) {
  if (model.role(along) == Role::kBinned) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat(model.Title(), model.role(along) == Role::kFixed ? " fixes" : " omits",
                   " the weight ", model.quantity(along).weight,
                   ", so it cannot vary; choose another weight, or another model"));
}

Slice HistogramSlice(const Path& path, std::vector<Reweighter> reweighters) {
  Slice slice = {reweighters.front().model(), path};
  for (const Reweighter& reweighter : reweighters) slice.lengths.push_back(reweighter.length());
  slice.read = HistogramReader{path, std::move(reweighters)};
  return slice;
}

Slice DirectedSlice(const Path& path, std::vector<int> lengths) {
  Slice slice = {*Model::Create({"directed"}), path, lengths};
  slice.read = DirectedReader{path, std::move(lengths)};
  return slice;
}

}  // namespace permea
