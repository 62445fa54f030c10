// A bank of random lines through the phase diagram of directed walks, whose transitions are known
// exactly. The analysis sees only their finite lengths.
#ifndef PERMEA_TESTS_BENCHMARKS_CRITICAL_BANK_H_
#define PERMEA_TESTS_BENCHMARKS_CRITICAL_BANK_H_

#include <cstdint>
#include <string>
#include <vector>

#include "core/analysis/slice.h"
#include "core/model/focus.h"

namespace permea {

struct BankLine {
  // Returns the arguments of `permea critical directed`, and any noise.
  std::string Title() const;
  Slice MakeSlice() const;

  Path path;
  WeightRange range;  // holds one transition
  int longest = 0;
  double noise = 0;  // the relative error of the counts at the longest length
  uint64_t seed = 0;

  double critical_weight = 0;
  bool first_order = false;
  double jump = 0;  // of the density whose weight varies
  // Whether a third phase lies within 10% in every weight.
  bool near_a_meeting = false;
};

// Lines go along b, w and y in turn, with longest lengths from 128 to 1024. Half have noise.
std::vector<BankLine> MakeBank(int count, uint64_t seed);

}  // namespace permea

#endif  // PERMEA_TESTS_BENCHMARKS_CRITICAL_BANK_H_
