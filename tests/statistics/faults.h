// What faulty samplers would have tallied. Each test shows that it would catch them.
#ifndef PERMEA_TESTS_STATISTICS_FAULTS_H_
#define PERMEA_TESTS_STATISTICS_FAULTS_H_

#include "core/histogram/tally.h"
#include "core/model/model.h"

namespace permea {

// Its roulette loses 0.3% of the weight at each step, and as much again at each binned vertex below
// the interface. Its pivots take each contact to weigh 2% less than it does.
Tally Biased(const Model& model, Tally tally);

// Four batches at a time share their random numbers, so errors are half of what they should be.
Tally Repetitive(Tally tally);

}  // namespace permea

#endif  // PERMEA_TESTS_STATISTICS_FAULTS_H_
