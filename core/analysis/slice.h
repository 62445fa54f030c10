// What the analysis reads: the fields along one path, at several lengths.
#ifndef PERMEA_CORE_ANALYSIS_SLICE_H_
#define PERMEA_CORE_ANALYSIS_SLICE_H_

#include <functional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/analysis/path.h"
#include "core/model/model.h"
#include "core/model/stop_flag.h"
#include "core/thermo/answer.h"
#include "core/thermo/reweighter.h"

namespace permea {

struct Slice {
  // One answer for each length, for each weight: [length][weight].
  using Answers = std::vector<std::vector<ReplicatedAnswer>>;

  Model model;
  // It varies only weights that the model bins.
  Path path;
  // The lengths ascend, and are all even or all odd.
  std::vector<int> lengths;
  // Gives the same data on every call, and CANCELLED once stopped.
  std::function<absl::StatusOr<Answers>(const std::vector<double>& weights, const StopFlag& stop)>
      read;
};

// Fails with INVALID_ARGUMENT unless the model can vary this weight.
absl::Status CheckSliceWeight(const Model& model, Slot along);

// Returns a slice of the sampled or enumerated walks of one model, at one or more ascending
// lengths.
Slice HistogramSlice(const Path& path, std::vector<Reweighter> reweighters);

// The lengths must have passed CheckDirectedLength().
Slice DirectedSlice(const Path& path, std::vector<int> lengths);

}  // namespace permea

#endif  // PERMEA_CORE_ANALYSIS_SLICE_H_
