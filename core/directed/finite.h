// Directed walks of finite length, exactly. Any thread may call.
//
// Only positive terms are summed and second moments are centred, so a field keeps its relative
// accuracy however small it is. The time grows as n^2.
#ifndef PERMEA_CORE_DIRECTED_FINITE_H_
#define PERMEA_CORE_DIRECTED_FINITE_H_

#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "core/directed/weights.h"
#include "core/model/stop_flag.h"
#include "core/thermo/fields.h"

namespace permea {

inline constexpr int kLongestDirectedWalk = 32768;

absl::Status CheckDirectedLength(int length);

// Returns the fields at each of the lengths, which must have passed CheckDirectedLength(). Many
// lengths cost no more than their longest. The result is empty if it was stopped.
std::optional<std::vector<Fields>> DirectedFields(const DirectedWeights& weights,
                                                  absl::Span<const int> lengths,
                                                  const StopFlag& stop);

}  // namespace permea

#endif  // PERMEA_CORE_DIRECTED_FINITE_H_
