// Over many seeds, (estimate - truth) / error must have an RMS from 0.8 to 1.25.
//
// Honest errors from 32 batches give 1.03. The deviations of one run are correlated, so each RMS
// has enough runs for at least 200 independent ones. Its noise is then under 0.055, and it raises a
// false alarm less than once in 10,000.
#ifndef PERMEA_TESTS_STATISTICS_TRIAL_H_
#define PERMEA_TESTS_STATISTICS_TRIAL_H_

#include <gtest/gtest.h>

#include <iostream>
#include <string>
#include <utility>
#include <vector>

#include "tests/core/specimens/specimens.h"
#include "tests/statistics/answers.h"
#include "tests/statistics/deviations.h"
#include "tests/statistics/faults.h"

namespace permea {

inline constexpr double kLowestRms = 0.8;
inline constexpr double kHighestRms = 1.25;

// The deviations of the real sampler, and of the two faulty ones on the same random numbers.
class Trial {
 public:
  Trial(const Model& model, std::vector<Field> fields)
      : model_(model), fair_(std::move(fields)), biased_(fair_), repetitive_(fair_) {}

  void Add(const Tally& tally, HeightRule rule, const WeightGrid& grid,
           const std::vector<Answer>& truths) {
    fair_.Add(AnswersOn(grid, Pooled(model_, {tally}, rule)), truths);
    // The faults are gross enough to show in a part of the runs.
    if (runs_++ % 5 != 0) return;
    biased_.Add(AnswersOn(grid, Pooled(model_, {Biased(model_, tally)}, rule)), truths);
    repetitive_.Add(AnswersOn(grid, Pooled(model_, {Repetitive(tally)}, rule)), truths);
  }

  double largest_deviation() const { return fair_.largest(); }

  void ExpectHonest(const std::string& where, double least_reliable_share) const {
    std::cout << model_.Title() << ", " << where << ": " << fair_ << "\n";
    SCOPED_TRACE(where);
    EXPECT_GE(fair_.reliable_share(), least_reliable_share);
    EXPECT_GT(fair_.rms(), kLowestRms);
    EXPECT_LT(fair_.rms(), kHighestRms);
    EXPECT_GT(biased_.rms(), kHighestRms);
    EXPECT_GT(repetitive_.rms(), kHighestRms);
  }

 private:
  Model model_;
  Deviations fair_;
  Deviations biased_;
  Deviations repetitive_;
  int runs_ = 0;
};

}  // namespace permea

#endif  // PERMEA_TESTS_STATISTICS_TRIAL_H_
