// How much a set of weights wants each bin to be sampled.
//
// The weights t give a walk in bin q the probability exp(t.q) / Z_n(t). A bin's demand is the
// largest of these over a grid of weights, so every point of the grid gets its share of the walks
// that it needs. Over the focus box, that concentrates the effort. Over all weights it is the
// reciprocal of the bin's count, up to a power of n: the flat histogram.
//
// Only Z_n(t) has to be learned. Its logarithm is nearly linear in n, so it is measured at a few
// lengths, and a run to length n predicts it well at 2n. Every bin has a demand, also one that
// no walk has reached, and the noise of single bins never enters it.
#ifndef PERMEA_CORE_SAMPLER_LEARNING_DEMAND_H_
#define PERMEA_CORE_SAMPLER_LEARNING_DEMAND_H_

#include <optional>
#include <vector>

#include "absl/types/span.h"
#include "core/model/stop_flag.h"
#include "core/sampler/guide/plan.h"
#include "core/sampler/learning/legendre.h"

namespace permea {

class Demand {
 public:
  enum class Scope { kFocus, kAllWeights };

  // What is known at one length, for each point of the grid.
  struct Knot {
    int length = 0;
    std::vector<float> log_z;
    // Scales the point's probabilities, so that the demands of all walks add up to 1.
    std::vector<float> log_share;
  };

  Demand(const Plan& plan, Scope scope);

  size_t grid_size() const { return grid_.size(); }
  const std::vector<Knot>& knots() const { return knots_; }
  // The knots must ascend in length.
  void set_knots(std::vector<Knot> knots) { knots_ = std::move(knots); }

  // Makes a knot from the logarithms of the measured counts of a length's bins.
  Knot Measure(int length, absl::Span<const double> log_counts, const StopFlag& stop) const;

  // Returns the logarithm of the demand for one walk in each bin. Requires at least two knots.
  std::vector<double> At(int length) const;

 private:
  struct Prediction {
    std::vector<double> log_z;
    std::vector<double> log_share;
  };
  Prediction Predict(int length) const;
  std::vector<double> LogPartition(const BinLayout& layout, absl::Span<const double> log_counts,
                                   const StopFlag& stop) const;
  std::vector<double> LogEmphasis(int length, const std::vector<double>& log_z) const;
  std::vector<double> Envelope(const BinLayout& layout, const Prediction& prediction) const;

  Model model_;
  int longest_;
  Scope scope_;
  LogWeightGrid grid_;
  // A walk whose end is pressed down grows as a free one until its last steps. If the focus has
  // such weights, this is the point of the free walks, and it gets more effort.
  std::optional<size_t> through_free_walks_;
  std::vector<Knot> knots_;
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_LEARNING_DEMAND_H_
