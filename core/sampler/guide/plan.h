// Everything that decides a sampling job's results, checked and with its defaults filled in.
#ifndef PERMEA_CORE_SAMPLER_GUIDE_PLAN_H_
#define PERMEA_CORE_SAMPLER_GUIDE_PLAN_H_

#include <cstdint>
#include <string>
#include <vector>

#include "core/model/focus.h"
#include "core/model/model.h"

namespace permea {

inline constexpr int kLongestWalk = 16384;

// How a job learns and samples. A guide keeps the edition in which it was begun.
enum class Edition {
  kFirst,  // of version 0.1.0: it learns no promises, and its roulette is coarse and has no slack
  kSecond,
};

// Returns the edition of a new guide. Short walks of the paper's models gain little from the
// second, and so their seeds keep their results.
Edition EditionFor(const Model& model, int length);

struct Plan {
  Model model;
  int length;
  Focus focus;
  uint64_t seed;
  uint64_t stream;
  std::vector<int> kept_lengths;  // ascending; the last is `length`
  int batches;
  double learning_steps;  // with pivots, the attempts for each sweep that a tour makes at a length
  Edition edition = EditionFor(model, length);
};

// Two plans draw the same random numbers exactly when this text is equal.
std::string RandomStreamName(const Plan& plan);

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_GUIDE_PLAN_H_
