// Internal to this folder: one link in the chain of sums that takes a histogram to a single cell.
//
// b^v w^m y^h is separable, so each stage applies one weight and sums one axis out. A grid runs a
// stage again only when its weight, or that of an earlier stage, has changed.
#ifndef PERMEA_CORE_THERMO_STAGE_H_
#define PERMEA_CORE_THERMO_STAGE_H_

#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "core/thermo/lines.h"
#include "core/thermo/merge.h"
#include "core/thermo/table.h"

namespace permea {

// For one thread at a time. `lines` must outlive it.
class Stage {
 public:
  // Only the shape of `input` matters here.
  Stage(const Table& input, const Lines& lines);

  // `ranges` are those of the lines, or narrower ones that leave out nothing that matters.
  void Run(const Table& input, double weight, absl::Span<const Lines::Range> ranges);

  const Table& output() const { return output_; }

 private:
  // mantissa 2^exponent, with the mantissa in [1, 2)
  struct Power {
    double mantissa;
    int32_t exponent;
  };

  void RaiseToPowers(double weight);
  Cell SumLine(const Table& input, absl::Span<const Lines::Member> line, double* channels);

  const Lines* lines_;
  std::vector<Power> powers_;  // of the weight, from the lowest place up
  std::vector<Term> terms_;
  Table output_;
};

}  // namespace permea

#endif  // PERMEA_CORE_THERMO_STAGE_H_
