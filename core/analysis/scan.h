// A slice's answers on a grid of weights that is refined where it matters.
//
// The fields of one length change over a range of ln(weight) of about 1 / sd(q), where q is the
// quantity whose weight varies. That is the length's *width*. Near a transition it shrinks as
// n^-phi, whatever phi is, so it sets the grid's spacing and is the variable of every
// extrapolation.
#ifndef PERMEA_CORE_ANALYSIS_SCAN_H_
#define PERMEA_CORE_ANALYSIS_SCAN_H_

#include <map>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/analysis/curve.h"
#include "core/analysis/slice.h"
#include "core/model/focus.h"

namespace permea {

// A peak or a crossing of one length's curve, to the accuracy of the grid.
struct Candidate {
  int length = 0;
  double weight = 0;
};

class Scan {
 public:
  // Reads an even grid. `slice` must outlive the scan.
  static absl::StatusOr<Scan> Create(const Slice& slice, const WeightRange& range,
                                     const StopFlag& stop);

  // Halves the intervals near each candidate that are coarse for its length. Returns false if none
  // was.
  absl::StatusOr<bool> Refine(const std::vector<Candidate>& candidates, const StopFlag& stop);

  const Model& model() const { return slice_->model; }
  Slot along() const { return slice_->along; }
  const std::vector<int>& lengths() const { return slice_->lengths; }
  const std::vector<double>& weights() const { return weights_; }

  Curve CurveOf(Field field, int length) const;
  // Returns the logarithm of a field, which is not reliable where that is 0.
  Curve LogOf(Field field, int length) const;
  std::optional<Resampled> WidthAt(int length, const Resampled& weight) const;

  // Finds where <q> rises fastest at each length. A first-order peak can hide between two nodes,
  // but the jump in <q> cannot.
  std::vector<Candidate> SteepestRises() const;
  // Returns whether some weight has no reliable answer at this length.
  bool HasGaps(int length) const;

 private:
  explicit Scan(const Slice& slice) : slice_(&slice) {}
  absl::Status Read(const std::vector<double>& weights, const StopFlag& stop);
  // These return the changes in ln(weight) and in <q> from a node to the next. The rise is 0 unless
  // both nodes are reliable.
  double LogWeightStep(int node) const;
  double Rise(int length, int node) const;

  const Slice* slice_;
  std::vector<double> weights_;
  std::map<int, std::map<double, ReplicatedAnswer>> answers_;  // by length, then weight
};

}  // namespace permea

#endif  // PERMEA_CORE_ANALYSIS_SCAN_H_
