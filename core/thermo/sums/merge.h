// Internal to core/thermo: the vectorised loop that adds cells into one, with a variant in each
// lane.
#ifndef PERMEA_CORE_THERMO_SUMS_MERGE_H_
#define PERMEA_CORE_THERMO_SUMS_MERGE_H_

#include <array>
#include <cstddef>

#include "core/thermo/sums/table.h"

namespace permea {

struct Term {
  const double* channels;  // of a cell, as in Table
  double factor;           // of its weight
  // For each known quantity, the cell's origin less that of the sum; then the same for its place on
  // the axis that is being summed.
  std::array<double, kSlotCount> offset;
};

// Writes the channels of a cell that knows one quantity more than the terms do. There is at least
// one term, and they are cells of `input`.
void MergeTerms(const Term* terms, size_t count, const Table& input, double* sum);

}  // namespace permea

#endif  // PERMEA_CORE_THERMO_SUMS_MERGE_H_
