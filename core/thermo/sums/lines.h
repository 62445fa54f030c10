// Internal to core/thermo: the cells of a table, grouped into lines along one axis.
#ifndef PERMEA_CORE_THERMO_SUMS_LINES_H_
#define PERMEA_CORE_THERMO_SUMS_LINES_H_

#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "core/model/slots.h"

namespace permea {

// Summing along the axis turns line i into cell i of the next table.
struct Lines {
  struct Member {
    int32_t cell;
    int32_t place;  // on the axis
  };
  struct Range {
    int32_t begin = 0;
    int32_t end = 0;
  };

  Slot axis;
  int lowest = 0;  // place, and at most 0
  int highest = 0;
  std::vector<Member> members;  // line by line, each in order of place
  std::vector<Range> ranges;    // of each line's members
  std::vector<Counts> counts;   // of each line, with 0 on the axis
};

// Returns a chain in which element i sums axes[i] out of the table that the ones before it leave.
// `cells` has the coordinates of the first table's cells.
std::vector<Lines> GroupAlong(absl::Span<const Slot> axes, absl::Span<const Counts> cells);

}  // namespace permea

#endif  // PERMEA_CORE_THERMO_SUMS_LINES_H_
