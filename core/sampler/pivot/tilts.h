// The distribution of m at any weight w, from the samples of a round of learning, and the weights
// for a chain that follow from it. A *tilt* is ln w.
#ifndef PERMEA_CORE_SAMPLER_PIVOT_TILTS_H_
#define PERMEA_CORE_SAMPLER_PIVOT_TILTS_H_

#include <vector>

#include "core/model/focus.h"
#include "core/sampler/pivot/chain.h"

namespace permea {

class Tilts {
 public:
  // `samples` has the number in each bin, under these weights. They are not all 0.
  Tilts(const std::vector<double>& samples, const ChainWeights& weights);

  // Returns the fewer of the round trips to the two ends of a range of tilts. An end is a standard
  // deviation beyond its mean.
  double TripsToEnds(const WeightRange& reach, const std::vector<double>& round_trips) const;
  // Returns the reach after one step towards the goal, as far as these samples can be trusted.
  WeightRange Widened(const WeightRange& reach, const WeightRange& goal) const;
  // Requires that the reach holds 0.
  ChainWeights WeightsFor(const WeightRange& reach) const;

 private:
  struct Tilted {
    double tilt;
    double log_z;
    double mean;
    double deviation;
  };

  Tilted At(double tilt) const;
  // Returns the change of tilt that covers a distance.
  double StepFrom(double tilt, double distance) const;
  int Median() const;

  int bins_;
  std::vector<std::pair<int, double>> log_counts_;  // of the bins with samples, up to a constant
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_PIVOT_TILTS_H_
