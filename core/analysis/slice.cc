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
    WeightGrid grid = GridAt(held);
    grid[along] = weights;
    Slice::Answers answers;
    for (const Reweighter& reweighter : reweighters) {
      answers.emplace_back();
      for (GridScan scan(reweighter, grid); !scan.done();) {
        if (stop.load(std::memory_order_relaxed)) return Stopped();
        answers.back().push_back(scan.NextWithReplicates());
      }
    }
    return answers;
  }

  Slot along;
  Weights held;
  std::vector<Reweighter> reweighters;
};

struct DirectedReader {
  absl::StatusOr<Slice::Answers> operator()(const std::vector<double>& weights,
                                            const StopFlag& stop) const {
    Slice::Answers answers(lengths.size());
    DirectedWeights point = held;
    for (double weight : weights) {
      point.weights[along] = weight;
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

  Slot along;
  DirectedWeights held;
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

Slice HistogramSlice(Slot along, const Weights& held, std::vector<Reweighter> reweighters) {
  Slice slice = {reweighters.front().model(), along};
  for (const Reweighter& reweighter : reweighters) slice.lengths.push_back(reweighter.length());
  slice.read = HistogramReader{along, held, std::move(reweighters)};
  return slice;
}

Slice DirectedSlice(Slot along, const DirectedWeights& held, std::vector<int> lengths) {
  Slice slice = {*Model::Create({"directed"}), along, lengths};
  slice.read = DirectedReader{along, held, std::move(lengths)};
  return slice;
}

}  // namespace permea
