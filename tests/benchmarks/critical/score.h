// How well the analysis does on the lines of a bank.
#ifndef PERMEA_TESTS_BENCHMARKS_CRITICAL_SCORE_H_
#define PERMEA_TESTS_BENCHMARKS_CRITICAL_SCORE_H_

#include <array>
#include <string>
#include <vector>

#include "core/analysis/critical.h"
#include "tests/benchmarks/critical/bank.h"

namespace permea {

// Estimates of known numbers.
struct Misses {
  void Add(const Finding& finding, double truth);
  // Returns how many are further off than this many of their whole errors.
  int Beyond(double errors) const;
  double MeanMiss() const;

  int tries = 0;
  std::vector<double> misses;  // of those that gave a number
  std::vector<double> errors_off;
};

struct Score {
  // Analyses the slice, which is that of the line, or a faulty one.
  void Add(const BankLine& line, const Slice& slice);

  Misses starred;
  Misses starred_first_order;
  Misses starred_near_a_meeting;
  Misses starred_with_noise;
  Misses jumps;      // of the density whose weight varies
  Misses exponents;  // phi from the crossings, on continuous lines
  Misses collapsed_weights;
  Misses collapsed_exponents;
  // The verdicts on continuous lines and on first-order ones.
  struct Verdicts {
    int clearly_right = 0;
    int likely_right = 0;
    int undecided = 0;
    int likely_wrong = 0;
    int clearly_wrong = 0;
  };
  std::array<Verdicts, 2> verdicts;
};

}  // namespace permea

#endif  // PERMEA_TESTS_BENCHMARKS_CRITICAL_SCORE_H_
