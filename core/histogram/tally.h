// What one job has gathered at one length: raw sums in independent batches.
//
// With S the sum of a bin's weight channel over the batches and T the sum of their tours,
//
//     S 2^exponent / T
//
// is an unbiased estimate of the number of walks in the bin, each multiplied by the model's fixed
// weights. 2^exponent is about the weight of one sample there, and is chosen before any sample is
// drawn. So S is about the number of samples, no sum leaves the range of a double, and T /
// 2^exponent says how hard the job looked at the bin, which is its share when jobs are pooled.
//
// With pivots a batch is a Markov chain, and S 2^exponent is only in proportion to the number of
// walks. The chain also counts its *round trips*: it crosses the median of m at w = 1, goes some
// way and crosses back, and each bin that it has reached or passed on that way gets one trip.
#ifndef PERMEA_CORE_HISTOGRAM_TALLY_H_
#define PERMEA_CORE_HISTOGRAM_TALLY_H_

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "core/model/model.h"

namespace permea {

// The squares of the distance between a walk's ends, of its part across the interface, and of the
// radius of gyration, in that order. Bonds have the length 1.
inline constexpr int kSizeCount = 3;

// A bin's channels are sums over its samples: of the weight; then of the weight times each fixed
// quantity, in the order of their slots; then times each product of two of them, in the order
// (0,0), (0,1), ..., (1,1) and so on; and then, if the model is sized, times each size.
constexpr int ChannelCount(int fixed, bool sized) {
  return 1 + fixed + fixed * (fixed + 1) / 2 + (sized ? kSizeCount : 0);
}
inline int ChannelCount(const Model& model) {
  return ChannelCount(static_cast<int>(model.WithRole(Role::kFixed).size()), model.sized());
}

// The round trips of a chain follow the channels of its last bin, by bin.
inline int SumsPerBin(const Model& model) { return ChannelCount(model) + model.pivoted(); }

// Returns the fewer of the round trips to the two bins that enclose an interval of m.
inline double RoundTripsAcross(const std::vector<double>& round_trips, double low, double high) {
  const auto at = [&](double m) {
    return round_trips[static_cast<size_t>(std::clamp(m, 0.0, round_trips.size() - 1.0))];
  };
  return std::min(at(std::floor(low)), at(std::ceil(high)));
}

// No job has this many samples. A bin of a polymer with a larger sum has had one far above its
// target weight, which may have been cut down.
inline constexpr double kSumOfAFailedGuide = 1e20;

struct Tally {
  struct Batch {
    uint64_t tours = 0;
    std::vector<double> sums;  // [bin * channels + channel], bins as in BinLayout
    friend bool operator==(const Batch&, const Batch&) = default;
  };

  int length = 0;
  // An exact tally comes from enumeration. It has one batch of one tour, which holds every walk.
  bool exact = false;
  std::vector<int32_t> exponents;  // one for each bin
  // There are 32 batches, or 16 in a large job. Batches may differ in tours, and a very short job
  // leaves some empty.
  std::vector<Batch> batches;

  friend bool operator==(const Tally&, const Tally&) = default;
};

}  // namespace permea

#endif  // PERMEA_CORE_HISTOGRAM_TALLY_H_
