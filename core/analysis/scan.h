// A slice's answers on a grid of weights that is refined where it matters.
//
// The fields of one length change over a range of ln(weight) of about 1 / sd(Q), where Q is the
// path's conjugate. That is the length's *width*. Near a transition it shrinks as n^-phi, whatever
// phi is, so it sets the grid's spacing and is the variable of every extrapolation.
#ifndef PERMEA_CORE_ANALYSIS_SCAN_H_
#define PERMEA_CORE_ANALYSIS_SCAN_H_

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "absl/status/statusor.h"
#include "core/analysis/curve.h"
#include "core/analysis/slice.h"
#include "core/model/focus.h"

namespace permea {

inline constexpr int kMostScanNodes = 512;
inline constexpr char kFullScanReason[] =
    "the grid of weights reached its limit before it was fine enough; narrow the range, or give "
    "fewer lengths";

// A peak or a crossing of one length's curve, to the accuracy of the grid.
struct Candidate {
  int length = 0;
  double weight = 0;
};

// Any function of the fields at one weight.
using Observable = std::function<double(const Fields& fields, double weight)>;
Observable ObservableOf(Field field);

class Scan {
 public:
  // Reads an even grid. `slice` must outlive the scan.
  static absl::StatusOr<Scan> Create(const Slice& slice, const WeightRange& range,
                                     const StopFlag& stop, int most_nodes = kMostScanNodes);

  // Halves the intervals near each candidate that are coarse for its length. Returns false if none
  // was, or if that would make too many nodes.
  absl::StatusOr<bool> Refine(const std::vector<Candidate>& candidates, const StopFlag& stop);
  // Returns whether no interval near the candidates is coarse.
  bool Resolves(const std::vector<Candidate>& candidates) const {
    return CoarseMidpoints(candidates).empty();
  }

  const Model& model() const { return slice_->model; }
  const Path& path() const { return slice_->path; }
  const std::vector<int>& lengths() const { return slice_->lengths; }
  const std::vector<double>& weights() const { return weights_; }

  Curve CurveOf(const Observable& observable, int length) const;
  Curve CurveOf(Field field, int length) const { return CurveOf(ObservableOf(field), length); }
  // Returns the logarithm of a field, which is not reliable where that is 0.
  Curve LogOf(Field field, int length) const;
  // These two are <Q> / n and var(Q) / n.
  Observable ConjugateDensity() const;
  Observable ConjugateVariance() const;
  std::optional<Resampled> WidthAt(int length, const Resampled& weight) const;

  // Finds where <Q> rises fastest. A first-order peak can hide between two nodes, but the jump in
  // <Q> cannot.
  Candidate SteepestRise(int length) const;
  // Returns whether some weight has no reliable answer at this length.
  bool HasGaps(int length) const;

 private:
  Scan(const Slice& slice, int most_nodes) : slice_(&slice), most_nodes_(most_nodes) {}
  absl::Status Read(const std::vector<double>& weights, const StopFlag& stop);
  std::set<double> CoarseMidpoints(const std::vector<Candidate>& candidates) const;
  // These return the changes in ln(weight) and in <Q> from a node to the next. The rise is 0 unless
  // both nodes are reliable.
  double LogWeightStep(int node) const;
  double Rise(int length, int node) const;
  double Midpoint(int node) const { return (weights_[node] + weights_[node + 1]) / 2; }

  const Slice* slice_;
  int most_nodes_;
  std::vector<double> weights_;
  std::map<int, std::map<double, ReplicatedAnswer>> answers_;  // by length, then weight
};

}  // namespace permea

#endif  // PERMEA_CORE_ANALYSIS_SCAN_H_
