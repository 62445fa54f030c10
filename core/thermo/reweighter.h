// Thermodynamics at any weights, from the histogram of one length.
//
// Weights must have passed Model::CheckQueryWeight(); one that is not binned has its value in
// Model::fixed_weights(). A Reweighter is immutable, cheap to copy, and safe on any thread.
#ifndef PERMEA_CORE_THERMO_REWEIGHTER_H_
#define PERMEA_CORE_THERMO_REWEIGHTER_H_

#include <cstddef>
#include <functional>
#include <memory>
#include <vector>

#include "absl/types/span.h"
#include "core/histogram/histogram.h"
#include "core/model/stop_flag.h"
#include "core/thermo/answer.h"

namespace permea {

// Every combination of these values, with the first slot slowest and the last fastest. An empty
// list stands for the one value in Model::fixed_weights().
using WeightGrid = PerSlot<std::vector<double>>;

// Returns the grid of one point.
inline WeightGrid GridAt(const Weights& weights) {
  WeightGrid grid;
  for (Slot q : kSlots) grid[q] = {weights[q]};
  return grid;
}

class Reweighter {
 public:
  explicit Reweighter(Histogram histogram);

  const Model& model() const;
  int length() const;
  bool exact() const;
  // Returns the memory that it and its copies hold between them.
  size_t bytes() const;

  Answer At(const Weights& weights) const;
  ReplicatedAnswer ReplicatesAt(const Weights& weights) const;
  // Returns fewer answers than points only if it was stopped.
  std::vector<Answer> AtEach(absl::Span<const Weights> points, const StopFlag& stop) const;
  // Passes on the answer at each point with the point's index, until it is stopped. It chooses the
  // order, so that points with a weight in common share their sums as those of a grid do.
  void ForEachPoint(absl::Span<const Weights> points, const StopFlag& stop,
                    const std::function<void(size_t, const ReplicatedAnswer&)>& on_answer) const;

 private:
  friend class GridScan;
  struct State;
  std::shared_ptr<const State> state_;
};

// Answers a grid in order, on demand, in memory that does not depend on the number of points. It is
// far faster than point by point, with which it agrees to ten digits in values and three in errors.
// It is for one thread at a time, and may outlive the Reweighter.
class GridScan {
 public:
  GridScan(const Reweighter& reweighter, WeightGrid grid);
  GridScan(GridScan&&) noexcept;
  GridScan& operator=(GridScan&&) noexcept;
  ~GridScan();

  bool done() const;
  // Returns the next `count` points, or fewer at the end or once stopped. A stopped scan can go on.
  std::vector<Answer> Next(size_t count, const StopFlag& stop);
  // Returns the next point. Requires !done().
  ReplicatedAnswer NextWithReplicates();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace permea

#endif  // PERMEA_CORE_THERMO_REWEIGHTER_H_
