// How long learning takes, and at which lengths it measures.
#ifndef PERMEA_CORE_SAMPLER_LEARNING_SCHEDULE_H_
#define PERMEA_CORE_SAMPLER_LEARNING_SCHEDULE_H_

#include <cstdint>
#include <vector>

#include "core/sampler/guide/plan.h"

namespace permea {

struct LearningRound {
  std::vector<int> knots;  // the lengths that it measures, ascending; walks stop at the last
  int tasks;
  uint64_t tours_per_task;
};

// Returns whether ln Z follows the letters of a sequence, so that every length must be a knot.
bool IsRough(const Model& model);

// The first round counts all walks of one and two steps. Each later one about doubles the length,
// and the last repeats the job's own, which the round before it could only predict. With contacts
// or a sequence, lengths grow half as fast, and the job's own is repeated three times.
std::vector<LearningRound> LearningRounds(const Plan& plan);

// Returns the steps beyond which more learning no longer pays.
double AmpleLearningSteps(const Model& model, int length);

// Returns the number of tasks into which the building of a guide is split.
int BuildTaskCount(const Model& model, int longest);

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_LEARNING_SCHEDULE_H_
