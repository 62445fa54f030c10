// An estimate of the weight that a partial walk has yet to gain, from its layer and from whether
// its last step fell, stayed level or rose. It steers effort only, and cannot bias a draw.
//
// It is the solution of a Markov chain in those two, which is summed backwards from the last step.
// The weights of the layers and of the endpoint enter exactly. What self-avoidance, contacts and
// turns make of a step is learned from swarms, for each stretch of the walk and each *band* of
// layers. Bands are single layers near the interface and the ceiling, and widen away from them.
#ifndef PERMEA_CORE_WALKS_LOOKAHEAD_H_
#define PERMEA_CORE_WALKS_LOOKAHEAD_H_

#include <array>
#include <cstdint>
#include <vector>

#include "core/walks/walk.h"

namespace permea {

// What stands for the logarithm of a weight of 0 in an estimate. No other weights can make up for
// it.
inline constexpr double kLogOfForbidden = -60;

class Lookahead {
 public:
  // A step's *rise* is 0 if it falls, 1 if it stays level, and 2 if it rises.
  static constexpr int kRises = 3;
  using ByRise = std::array<double, kRises>;

  explicit Lookahead(WalkEnsemble ensemble);
  static int64_t BytesFor(const WalkEnsemble& ensemble);

  // A layer must be one that the ensemble allows.
  int bands() const { return static_cast<int>(floors_.size()); }
  int BandOf(int layer) const { return places_[layer - lowest_].band; }
  // Returns the logarithm of the estimate after some steps, up to a term that depends on them
  // alone.
  double LogValue(int steps, int layer, int rise) const {
    const Place& place = places_[layer - lowest_];
    const float* value = &log_values_[(steps * (bands() + 1) + place.band) * kRises + rise];
    return value[0] + place.fraction * (value[kRises] - value[0]);
  }

  // Records a walk that stands for `weight` samples. `gains` has the summed weights of its next
  // steps, without the weights of the layers that they reach.
  void Observe(int steps, int layer, int rise, double weight, const ByRise& gains);
  // Makes the estimate anew from all that was observed.
  void Update();

 private:
  struct Place {
    int band;
    float fraction;  // of the way to the next band
  };
  struct Observed {
    double weight = 0;
    ByRise gains = {};
  };

  int CellOf(int steps, int band, int rise) const;
  std::vector<ByRise> MeanGains() const;

  WalkEnsemble ensemble_;
  int lowest_;
  int highest_;
  std::vector<int> floors_;         // the lowest layer of each band
  std::vector<Place> places_;       // by layer
  std::vector<Observed> observed_;  // by cell
  // At [steps][band][rise], for the floor of the band. Each number of steps has a spare last band.
  std::vector<float> log_values_;
};

}  // namespace permea

#endif  // PERMEA_CORE_WALKS_LOOKAHEAD_H_
