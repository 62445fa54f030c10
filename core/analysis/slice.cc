#include "core/analysis/slice.h"

#include <map>
#include <numeric>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/exact/directed_finite.h"

namespace permea {
namespace {

absl::Status Stopped() { return absl::CancelledError("the analysis was stopped"); }

struct HistogramReader {
  absl::StatusOr<Slice::Answers> operator()(const std::vector<int>& lengths,
                                            const std::vector<double>& weights,
                                            const StopFlag& stop) {
    WeightGrid grid = {{held.below}, {held.interface}, {held.height}};
    grid[along] = weights;
    Slice::Answers answers;
    for (int length : lengths) {
      if (!loaded.contains(length)) {
        absl::StatusOr<Reweighter> reweighter = load(length);
        if (!reweighter.ok()) return reweighter.status();
        loaded.emplace(length, *std::move(reweighter));
      }
      answers.emplace_back();
      for (GridScan scan(loaded.at(length), grid); !scan.done();) {
        if (stop.load(std::memory_order_relaxed)) return Stopped();
        answers.back().push_back(scan.NextWithReplicates());
      }
    }
    return answers;
  }

  Quantity along;
  Weights held;
  std::function<absl::StatusOr<Reweighter>(int length)> load;
  std::map<int, Reweighter> loaded;
};

struct DirectedReader {
  absl::StatusOr<Slice::Answers> operator()(const std::vector<int>& lengths,
                                            const std::vector<double>& weights,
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

  Quantity along;
  DirectedWeights held;
};

}  // namespace

absl::Status CheckSliceWeight(const Model& model, Quantity along) {
  if (model.role(along) == Role::kBinned) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(
      model.Title(), model.role(along) == Role::kFixed ? " fixes" : " omits", " the weight ",
      WeightName(along), ", so it cannot vary; choose another weight, or another model"));
}

Slice HistogramSlice(const Model& model, Quantity along, const Weights& held,
                     std::vector<int> lengths,
                     std::function<absl::StatusOr<Reweighter>(int length)> load) {
  return {along, model.Reported(), std::move(lengths),
          HistogramReader{along, held, std::move(load)}};
}

Slice DirectedSlice(Quantity along, const DirectedWeights& held, int longest) {
  std::vector<int> lengths(longest);
  std::iota(lengths.begin(), lengths.end(), 1);
  return {along, {kQuantities.begin(), kQuantities.end()}, lengths, DirectedReader{along, held}};
}

}  // namespace permea
