// Combines the tallies of any number of jobs at one length, in the memory of one.
//
// A bin's count is the sum of the jobs' sums over the sum of their exposures, tours / 2^exponent:
// the balance heuristic. Exposures are settled before any sample is drawn, so the count is
// unbiased, and a job weighs little where it hardly looked. An exact tally replaces all others.
//
// A chain of pivots has, in place of tours, the sum of its counts over all bins. So its job gives
// each bin's fraction of all walks, which is a ratio, and the replicates are those of that ratio.
//
// The same tallies in the same order give the same bits. Const methods may run at once.
#ifndef PERMEA_CORE_HISTOGRAM_POOL_H_
#define PERMEA_CORE_HISTOGRAM_POOL_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "core/histogram/histogram.h"
#include "core/histogram/tally.h"
#include "core/histogram/unseen.h"
#include "core/model/bin_layout.h"
#include "core/model/model.h"

namespace permea {

// A query holds a tally, its pool and the histogram at once.
inline constexpr int kCopiesInQuery = 3;

class Pool {
 public:
  Pool(const Model& model, int length);

  // Fails with kDataLoss if the tally has the wrong shape for the model and length, or a sum that
  // no job can produce.
  absl::Status Check(const Tally& tally) const;
  // Fails as Check() does, and then changes nothing. A tally without tours adds nothing.
  absl::Status Add(const Tally& tally);

  // Adds all that another pool of the same model and length holds. The result differs from adding
  // its tallies one by one only by rounding.
  void AddPool(const Pool& other);

  // Returns the pool's bytes as they lie in memory, which suits a cache but not lasting storage.
  std::string Save() const;
  // Takes what Save() gave for the same model and length. Otherwise it may return false, and then
  // changes nothing.
  bool Restore(absl::string_view saved);

  // Returns whether no tour has been added.
  bool empty() const { return tours_ == 0; }

  // `rule` comes from Model::ResolveHeightRule().
  Histogram Unfold(HeightRule rule) const;

 private:
  // The number mantissa / 2^exponent.
  struct Exposure {
    double mantissa = 0;
    int32_t exponent = 0;

    void Add(const Exposure& other);
    // Returns the binary logarithm of the count that one sample stands for.
    double LogOfSample() const;
  };
  // A sample of walks that no sample has shown; see unseen.h.
  struct Imagined {
    UnitSample sample;
    Exposure exposure;
  };

  void Widen(int variants);
  // Returns the tours of each batch, or what stands in for them.
  std::vector<double> EffortsOf(const Tally& tally) const;
  void AddSums(const Tally& tally, const std::vector<double>& efforts, double tours);
  void AddRoundTrips(const Tally& tally, double tours);
  void FinishFractions(Histogram& histogram) const;
  // A smaller sum could not be scaled up without overflow.
  bool Visited(int64_t bin) const { return sums_[bin * channels_ * variants_] > 1e-200; }
  std::optional<Imagined> UnseenSample(int64_t index, const Counts& bin) const;
  Exposure ExposureOfGap(int64_t index, const Counts& bin) const;
  std::optional<int64_t> VisitedNeighbour(const Counts& bin) const;

  Model model_;
  BinLayout layout_;
  int channels_;
  int variants_ = 0;
  bool exact_ = false;
  double tours_ = 0;
  std::vector<double> batch_tours_;
  std::vector<Exposure> exposures_;
  // The sums are laid out as in Histogram, but without the last variant, and a replicate holds its
  // change from the estimate.
  std::vector<double> sums_;
  // With pivots, this sums each job's exposure times the round trips of its slowest chain, by bin.
  std::vector<Exposure> round_trips_;
};

}  // namespace permea

#endif  // PERMEA_CORE_HISTOGRAM_POOL_H_
