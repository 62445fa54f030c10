// Internal to core/thermo: one link in the chain of sums that takes a histogram to a single cell.
//
// b^v w^m y^h is separable, so each stage applies one weight and sums one axis out. A grid runs a
// stage again only when its weight, or that of an earlier stage, has changed.
#ifndef PERMEA_CORE_THERMO_SUMS_STAGE_H_
#define PERMEA_CORE_THERMO_SUMS_STAGE_H_

#include <vector>

#include "absl/types/span.h"
#include "core/thermo/sums/lines.h"
#include "core/thermo/sums/merge.h"
#include "core/thermo/sums/powers.h"
#include "core/thermo/sums/table.h"

namespace permea {

// A stage is for one thread at a time. `lines` must outlive it.
class Stage {
 public:
  // Only the shape of `input` matters here. Cells that are `bits` powers of two lighter than the
  // heaviest of their line are left out.
  Stage(const Table& input, const Lines& lines, int bits);

  void Run(const Table& input, double weight);

  const Table& output() const { return output_; }

 private:
  Cell SumLine(const Table& input, absl::Span<const Lines::Member> line, double* channels);

  const Lines* lines_;
  int bits_;
  Powers powers_;
  std::vector<Term> terms_;
  Table output_;
};

}  // namespace permea

#endif  // PERMEA_CORE_THERMO_SUMS_STAGE_H_
