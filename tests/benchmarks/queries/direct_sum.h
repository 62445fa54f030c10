// The baseline: ln Z and its error from one log-sum-exp over the bins of each batch.
//
// It is given every advantage short of a better method. Logarithms of the counts are taken
// beforehand, empty bins are left out, and it computes none of the moments that a query reports.
#ifndef PERMEA_TESTS_BENCHMARKS_QUERIES_DIRECT_SUM_H_
#define PERMEA_TESTS_BENCHMARKS_QUERIES_DIRECT_SUM_H_

#include <vector>

#include "core/histogram/histogram.h"
#include "core/histogram/tally.h"
#include "core/model/model.h"

namespace permea {

class DirectSum {
 public:
  // Under the model's own height rule. The model must fix no weight.
  DirectSum(const Model& model, const Tally& tally);

  // No weight may be 0.
  Estimate LogZ(const Weights& weights);

 private:
  struct Bin {
    Counts counts;
    double log_count;
  };
  struct Batch {
    double share;  // of the tours
    std::vector<Bin> bins;
  };

  double LogSumExp(const Batch& batch, const Weights& logs);

  std::vector<Batch> batches_;
  std::vector<double> terms_;
};

}  // namespace permea

#endif  // PERMEA_TESTS_BENCHMARKS_QUERIES_DIRECT_SUM_H_
