// The estimated number of walks in each bin of one model at one length, under one height rule,
// with jackknife replicates. A Pool makes it.
//
// Replicate k all but leaves out batch k of every job, so it means the same tours at every length.
// The squared standard error of any smooth function is the plain sum over the replicates of its
// squared change; docs/errors.md has the derivation. A replicate is positive wherever the estimate
// is, and one that has no batch to leave out equals the estimate.
#ifndef PERMEA_CORE_HISTOGRAM_HISTOGRAM_H_
#define PERMEA_CORE_HISTOGRAM_HISTOGRAM_H_

#include <algorithm>
#include <cstddef>
#include <vector>

#include "absl/types/span.h"
#include "core/model/model.h"

namespace permea {

inline constexpr int kMostReplicates = 32;

// Returns the standard error of `value`, given the same function of each replicate.
double JackknifeError(double value, absl::Span<const double> replicates);

struct Estimate {
  double value = 0;
  double error = 0;
};

// The weight of the imagined samples in the last variant of a sum.
struct Unseen {
  float total = 0;
  float heaviest = 0;

  void Add(const Unseen& other, float factor) {
    total += factor * other.total;
    heaviest = std::max(heaviest, factor * other.heaviest);
  }
};

struct Histogram {
  struct Bin {
    Counts counts;   // 0 for a quantity that is not binned
    int exponent;    // the bin's sums are in units of 2^exponent
    double samples;  // infinite if the count is exact
    Unseen unseen;
  };

  // Returns the natural logarithm of the count of bins[bin], fixed weights included.
  Estimate LogCount(size_t bin) const;

  Model model;
  int length = 0;
  bool exact = false;
  // The number of equal batches that would be as good as the jobs' own.
  double filled_batches = 0;
  int channels = 1;  // as in Tally
  // The number of variants of each sum. The first is the estimate, and the replicates follow. The
  // last is the estimate as it would be with one sample of every kind of walk that is unseen: in
  // each gap, and where all samples of a bin agree on a fixed quantity.
  int lanes = 2;

  std::vector<Bin> bins;  // the visited ones, in the lexicographic order of their counts
  // The unvisited bins beside them that geometry does not keep empty.
  std::vector<Bin> gaps;
  // The index is (bin * channels + channel) * lanes + variant, for the bins and then the gaps. A
  // bin's weight in the last variant is in [1/2, 1).
  std::vector<double> sums;
  // With pivots, the counts of each variant add up to 1, and this has an entry for every m: the
  // round trips of a job's slowest chain, averaged over the jobs by their part in that bin.
  std::vector<double> round_trips;
};

}  // namespace permea

#endif  // PERMEA_CORE_HISTOGRAM_HISTOGRAM_H_
