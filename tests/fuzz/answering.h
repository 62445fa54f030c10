// What the server makes of a tally, on models that are small enough to do it thousands of times.
#ifndef PERMEA_TESTS_FUZZ_ANSWERING_H_
#define PERMEA_TESTS_FUZZ_ANSWERING_H_

#include "core/histogram/tally.h"
#include "core/model/model.h"
#include "core/model/stop_flag.h"

namespace permea::fuzz {

inline const StopFlag kNever = false;

inline constexpr size_t kSmallModels = 3;
Model SmallModel(size_t index);

// Whether a pool takes the tally. If so, requires finite answers at points and on a grid.
bool AnswerFrom(const Model& model, const Tally& tally);

}  // namespace permea::fuzz

#endif  // PERMEA_TESTS_FUZZ_ANSWERING_H_
