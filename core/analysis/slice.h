// What the analysis reads: the fields along one weight, with the other weights held.
#ifndef PERMEA_CORE_ANALYSIS_SLICE_H_
#define PERMEA_CORE_ANALYSIS_SLICE_H_

#include <functional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/directed/weights.h"
#include "core/model/model.h"
#include "core/model/stop_flag.h"
#include "core/thermo/answer.h"
#include "core/thermo/reweighter.h"

namespace permea {

struct Slice {
  // One answer for each length, for each weight: [length][weight].
  using Answers = std::vector<std::vector<ReplicatedAnswer>>;

  Model model;
  // The quantity whose weight varies. It is among those that the model reports.
  Slot along;
  // The lengths ascend, and are all even or all odd.
  std::vector<int> lengths;
  // Gives the same data on every call, and CANCELLED once stopped.
  std::function<absl::StatusOr<Answers>(const std::vector<double>& weights, const StopFlag& stop)>
      read;
};

// Fails with INVALID_ARGUMENT unless the model can vary this weight.
absl::Status CheckSliceWeight(const Model& model, Slot along);

// Returns a slice of the sampled or enumerated walks of one model, at one or more ascending
// lengths. `along` must have passed CheckSliceWeight().
Slice HistogramSlice(Slot along, const Weights& held, std::vector<Reweighter> reweighters);

// The lengths must have passed CheckDirectedLength().
Slice DirectedSlice(Slot along, const DirectedWeights& held, std::vector<int> lengths);

}  // namespace permea

#endif  // PERMEA_CORE_ANALYSIS_SLICE_H_
