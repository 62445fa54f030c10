// Sampled and exact answers on the same grids.
#ifndef PERMEA_TESTS_STATISTICS_ANSWERS_H_
#define PERMEA_TESTS_STATISTICS_ANSWERS_H_

#include <vector>

#include "core/histogram/tally.h"
#include "core/thermo/reweighter.h"

namespace permea {

// Every combination of the values for the model's binned weights, and of b = 0.
WeightGrid GridOf(const Model& model, const std::vector<double>& values);

std::vector<Answer> AnswersOn(const WeightGrid& grid, Histogram histogram);

// For any model, from its enumeration, which is tested against the oracle.
std::vector<Answer> EnumeratedAnswersOn(const WeightGrid& grid, const Model& model, int length);

// Summed directly over enumerated walks, with no code of the pool or the reweighter.
std::vector<Answer> ExactAnswersOn(const WeightGrid& grid, const Model& model, int length,
                                   HeightRule rule);

// The longest walk that ExactAnswersOn() takes, which it enumerates in a fraction of a second.
int EnumerableLength(const Model& model);

}  // namespace permea

#endif  // PERMEA_TESTS_STATISTICS_ANSWERS_H_
